// "Check my slip": shows what slip-rules.js makes of the figures as they are typed.
/* global judgeSlip, readNumber, writeDong */
"use strict";

const SUSPECT_TIMES = 5n; // the reserve: more likely a zero too many than a bid
const check = document.getElementById("check");
const terms = JSON.parse(check.dataset.terms, (_, value) => (typeof value === "string" ? BigInt(value) : value));

function whatHolds(registered, lines) {
  if (registered === undefined || lines.flat().includes(undefined)) return { states: ["unreadable"] };
  const written = lines.filter((line) => line.some((number) => number !== null));
  const prices = written.map(([price]) => price).filter((price) => price !== null);
  if (!prices.length) return { states: [] };
  if (!registered) return { states: ["unregistered"] };
  if (registered > terms.lotsOffered) return { states: ["over_offer"] };
  const verdict = judgeSlip(terms, registered, written);
  const { violations, isVoid } = verdict;
  const states = [...violations, violations.length ? "faulty" : "valid", isVoid ? "void" : "bids"];
  if (prices.some((price) => price >= SUSPECT_TIMES * terms.floor)) states.push("dear");
  return { verdict, states };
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
