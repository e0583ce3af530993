// The counter, by scanner and keyboard alone: walk-ins, and envelopes.
/* global readCode */
"use strict";

// Walk-ins

const isTick = (field) => field.type === "checkbox";
const isWanted = (field) => field.matches("[aria-required=true], #deposit, #from_account, #checked");

function isOpen(field) {
  if (!field.offsetParent) return false;
  if (field.name === "means") return field.checked && field.form.elements.deposit.value;
  return isWanted(field) && (isTick(field) ? !field.checked : !field.value);
}

function focusNext(after) {
  const fields = [...document.getElementById("form").elements];
  const next = fields.slice(fields.indexOf(after) + 1).find(isOpen);
  (next ?? fields.at(-1)).focus();
}

const scanner = document.querySelector("[data-id-card]");
const ID_CARD = /(?:\][A-Za-z]\d|\*)?\d{12}\|\d*\|.*\|.*$/;

// One customer's account and deposit must never pass to the next.
function clearForm(fields) {
  for (const field of fields) {
    if (isTick(field)) field.checked = false;
    else if (field.matches("input:not([type=radio], [name=csrf_token], [name=submission], [name=edition]), textarea")) field.value = "";
    else if (field.type === "radio") field.checked = field === fields[field.name][0];
    field.dispatchEvent(new Event("input", { bubbles: true }));
  }
}

scanner?.addEventListener("submit", async (event) => {
  event.preventDefault();
  const card = scanner.elements.card.value;
  if (!card) return focusNext();
  const body = new FormData(scanner);
  const fields = document.getElementById("form").elements;
  if (ID_CARD.test(card) && !readCode(card).startsWith(fields.id_number.value)) clearForm(fields);
  // A quick clerk is typing the telephone number before the card has been read.
  scanner.reset();
  fields.phone.focus();
  const answer = await fetch(scanner.action, { method: "POST", body })
    .then((response) => response.json())
    .catch(() => null);
  const { error, warning, ...values } = answer ?? { error: document.getElementById("alerts").dataset.offline };
  scanner.querySelector(".note").textContent = error ?? warning ?? "";
  for (const [name, value] of Object.entries(values)) fields[name].value = value;
  if (error) scanner.elements.card.focus();
});

document.querySelector(".counter")?.addEventListener("keydown", (event) => {
  const field = event.target;
  if (event.key !== "Enter" || event.isComposing || !field.matches("input, select")) return;
  event.preventDefault();
  const [card] = ID_CARD.exec(field.value) ?? [];
  if (card) {
    // The scanner types wherever the focus is.
    field.value = field.value.replace(card, "") || field.defaultValue;
    scanner.elements.card.value = card;
    return scanner.requestSubmit();
  }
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
    const tile = document.querySelector("#ends-with-unboxed dl > :last-child dd");
    tile?.replaceChildren(scans.firstElementChild.dataset.unboxed);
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
  // A label scanned during a warning is the next envelope's, and the warning stays.
  if (event.key === "Escape" || /^[\d*\]]$/.test(event.key)) document.getElementById("label").focus();
  if (event.key === "F2") scans.querySelector("[data-receipt]")?.click();
});
