// "Check my slip": shows what slip-rules.js makes of the figures as they are typed.
/* global judgeSlip, readNumber, writeDong */
"use strict";

const check = document.getElementById("check");
const terms = JSON.parse(check.dataset.terms, (_, value) => (typeof value === "string" ? BigInt(value) : value));

function whatHolds(registered, lines) {
  if (registered === undefined || lines.flat().includes(undefined)) return { states: ["unreadable"] };
  const written = lines.filter((line) => line.some((number) => number !== null));
  if (!registered || !written.some(([price]) => price !== null)) return { states: [] };
  const verdict = judgeSlip(terms, registered, written);
  const { violations, isVoid } = verdict;
  return { verdict, states: [...violations, violations.length ? "faulty" : "valid", isVoid ? "void" : "bids"] };
}

function show() {
  const lines = [...check.querySelectorAll("[data-line]")].map((line) => {
    const [price, quantity] = [...line.querySelectorAll("input")].map((input) => readNumber(input.value));
    line.querySelector("[data-words]").textContent = price ? writeDong(price) : "–";
    return [price, quantity];
  });
  const { states, verdict } = whatHolds(readNumber(document.getElementById("registered").value), lines);
  for (const part of check.querySelectorAll("[data-if]")) part.hidden = !states.includes(part.dataset.if);
  for (const sum of check.querySelectorAll("[data-sum]")) {
    sum.textContent = verdict?.[sum.dataset.sum].toLocaleString("de-DE") ?? ""; // groups with dots
  }
}

check.addEventListener("input", show);
check.hidden = false;
