// The counter, by scanner and keyboard alone: walk-ins, and envelopes.
"use strict";

// Walk-ins

const isTick = (field) => field.type === "checkbox";
const isWanted = (field) => field.ariaRequired === "true" || ["deposit", "from_account", "checked"].includes(field.name);
const isOpen = (field) => field.checkVisibility() && isWanted(field) && (isTick(field) ? !field.checked : !field.value);

function focusNext(after) {
  const fields = [...document.getElementById("form").elements];
  const next = fields.slice(fields.indexOf(after) + 1).find(isOpen);
  (next ?? fields.at(-1)).focus();
}

document.querySelector("[data-id-card]")?.addEventListener("submit", async (event) => {
  event.preventDefault();
  const scanner = event.target;
  if (!scanner.elements.card.value) return focusNext();
  const body = new FormData(scanner);
  const fields = document.getElementById("form").elements;
  // A quick clerk is typing the telephone number before the card has been read.
  scanner.reset();
  fields.phone.focus();
  const answer = await fetch(scanner.action, { method: "POST", body })
    .then((response) => response.json())
    .catch(() => null);
  const { error = "", ...values } = answer ?? { error: document.getElementById("alerts").dataset.offline };
  scanner.querySelector(".note").textContent = error;
  for (const [name, value] of Object.entries(values)) fields[name].value = value;
  if (error) scanner.elements.card.focus();
});

document.querySelector(".counter")?.addEventListener("keydown", (event) => {
  const field = event.target;
  if (event.key !== "Enter" || event.isComposing || !field.matches("input, select")) return;
  event.preventDefault();
  if (isTick(field) && isWanted(field)) field.checked = true;
  focusNext(field);
});

// Envelopes

const scans = document.getElementById("scans");

async function sendScan(form) {
  const body = new FormData(form);
  const response = await fetch(form.action, { method: "POST", body, redirect: "error" }).catch(() => null);
  if (response?.ok) {
    scans.insertAdjacentHTML("afterbegin", await response.text());
  } else {
    const textContent = `${body.get("label")}: ${scans.dataset.unsent}`;
    scans.prepend(Object.assign(document.createElement("li"), { className: "bad", textContent }));
  }
  // The next label's Enter must not confirm this one, so the focus goes to an empty tick.
  scans.firstElementChild.querySelector("[type=checkbox]")?.focus();
}

document.getElementById("scanning")?.addEventListener("submit", (event) => {
  event.preventDefault();
  const label = document.getElementById("label");
  if (event.target.elements.label.value) sendScan(event.target);
  event.target.closest("li")?.remove();
  label.value = "";
  label.focus();
});

document.addEventListener("keydown", (event) => {
  if (!scans) return;
  if (event.key === "Escape") document.getElementById("label").focus();
  if (event.key === "F2") scans.querySelector("[data-receipt]")?.click();
});
