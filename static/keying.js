// The keying station. Focus moves at once and never waits for the server, so no key is lost.
/* global htmx, KeyingQueue, readCode */
"use strict";

const form = document.getElementById("slip");
const [serial, echo, lines, defects, blank, waiting, others, refused, receipts] = [
  "serial", "echo", "lines", "defects", "blank", "waiting", "others", "refused", "receipts",
].map((id) => document.getElementById(id));
const queue = new KeyingQueue(form, showQueue);
const RECEIPTS_KEPT = 8;
const SERIAL = /^\d{9}$/;
const DRAFT = `draft ${queue.name}`; // the half-typed slip, kept in this tab across a reload
let lookUps = 0; // an answer counts only if no later serial has been asked about
let beforeDefects = null;
let audio = null;

function beep() {
  audio ??= new AudioContext();
  const tone = new OscillatorNode(audio, { frequency: 330 });
  tone.connect(audio.destination);
  tone.start();
  tone.stop(audio.currentTime + 0.2);
}

// The fields

function addLine() {
  const index = lines.children.length;
  if (index >= form.dataset.mostLines) return null;
  const line = document.getElementById("line").content.firstElementChild.cloneNode(true);
  for (const part of line.querySelectorAll("[data-part]")) {
    part.querySelector("input").name = `${part.dataset.part}-${index}`;
  }
  if (index) line.querySelectorAll("b").forEach((number) => (number.textContent = index + 1));
  lines.append(line);
  htmx.process(line);
  return line;
}

// The input called `price-1`, `words-0` or the like, made and shown if need be.
function reveal(name) {
  while (!form.elements[name] && addLine());
  const input = form.elements[name];
  input.closest(".field").hidden = false;
  return input;
}

const stops = () => [...lines.querySelectorAll(".field:not([hidden]) input")];
const typed = () => [...new FormData(form)].filter(([name, value]) => value && /-\d|defects/.test(name));

function clearPaper() {
  lines.replaceChildren();
  addLine();
  defects.querySelectorAll("input").forEach((box) => (box.checked = false));
  defects.hidden = blank.hidden = true;
  beforeDefects = null;
  delete form.dataset.recheck;
  delete form.dataset.correcting;
}

function clear() {
  lookUps += 1;
  serial.value = "";
  serial.focus();
  echo.replaceChildren();
  clearPaper();
  sessionStorage.removeItem(DRAFT);
}

function fill(values) {
  for (const [name, value] of values) {
    if (name === "serial") serial.value = value;
    else if (name === "defects") defects.querySelector(`[value=${value}]`).checked = true;
    else if (name !== "refer") htmx.trigger(Object.assign(reveal(name), { value }), "input");
  }
  defects.hidden = !defects.querySelector(":checked");
}

// What was typed ahead stays only if it is in a field that is asked for.
function askOnly(names) {
  const stray = typed().some(([name]) => !names.includes(name));
  if (stray) {
    clearPaper();
    beep();
  }
  form.dataset.recheck = "";
  const wanted = names.filter((name) => name !== "defects").map(reveal);
  stops().forEach((input) => (input.closest(".field").hidden = !wanted.includes(input)));
  defects.hidden = !names.includes("defects");
  (wanted[0] ?? defects.elements[0]).focus();
}

// The server

async function lookUp() {
  const mine = (lookUps += 1);
  echo.replaceChildren();
  if ("recheck" in form.dataset || "correcting" in form.dataset) clearPaper();
  stops()[0].focus();
  const url = `${form.dataset.lookUp}?${new URLSearchParams({ serial: serial.value })}`;
  const response = await fetch(url, { headers: { "HX-Request": "true" } }).catch(() => null);
  const html = response?.ok && (await response.text());
  if (!html || mine !== lookUps) return;
  echo.innerHTML = html;
  const answer = echo.firstElementChild.dataset;
  if ("refused" in answer) {
    beep();
    showQueue(echo.querySelector("template").innerHTML); // the next scan must not wipe it out
  }
  if (answer.fields) return askOnly(JSON.parse(answer.fields));
  // Once the clerk has typed on, nothing moves under their fingers.
  if (typed().length || document.activeElement !== stops()[0]) return;
  if (answer.own) {
    form.dataset.correcting = "";
    fill(JSON.parse(answer.own));
    stops()[0].select();
  }
}

function save(extra = []) {
  if (!serial.value.trim()) return serial.focus();
  queue.add([["serial", serial.value], ...typed(), ...extra]);
  clear();
}

function showQueue(receipt = "", wasRefused = false) {
  waiting.hidden = !queue.waiting.length;
  waiting.querySelector("strong").textContent = queue.waiting.length;
  others.hidden = !queue.others.length;
  others.querySelector("strong").textContent = queue.others.join(", ");
  refused.innerHTML = queue.refused.map((item) => item.refusal).join("");
  receipts.insertAdjacentHTML("afterbegin", receipt);
  const [latest, ...earlier] = receipts.children;
  earlier.find((each) => each.dataset.of === latest.dataset.of)?.remove();
  receipts.children[RECEIPTS_KEPT]?.remove();
  if (wasRefused || (receipt && "attention" in latest.dataset)) beep();
}

function takeRefused(button) {
  const item = queue.refused[button ? [...refused.children].indexOf(button.closest("li")) : 0];
  if (item) queue.remove(item);
  showQueue();
  return item;
}

// The keys

const mayTakeSerial = (field) => field === serial || (field === stops()[0] && echo.querySelector("[data-refused]"));

function advance(from) {
  if (from === serial) return serial.value.trim() && lookUp();
  // After a refused serial the figures go on into their own fields, and a new scan starts afresh.
  // So does one that a scanner has marked as its own, while nothing else is typed.
  const mayBeScan = /^]|\*$/.test(from.value) ? typed().length === 1 : mayTakeSerial(from) && !from.value.includes(".");
  if (mayBeScan && SERIAL.test(readCode(from.value))) {
    serial.value = from.value;
    clearPaper();
    return lookUp();
  }
  if (defects.contains(from)) return beforeDefects ? beforeDefects.select() : save();
  // A stray Enter must not pass for a blank on the paper, so a blank takes two.
  const unsure = !from.value.trim() && from.matches(".number") && blank.hidden;
  blank.hidden = !unsure;
  if (unsure) return;
  const next = stops()[stops().indexOf(from) + 1];
  if (next) next.select();
  else if ("recheck" in form.dataset && !defects.hidden) defects.elements[0].focus();
  else save();
}

const COMMANDS = {
  Escape: clear,
  "+": () => addLine()?.querySelector("input").focus(),
  "*": () => {
    const line = document.activeElement.closest(".line") ?? lines.lastElementChild;
    reveal(line.querySelector("[data-part=words] input").name).focus();
  },
  "/": () => {
    beforeDefects = stops().includes(document.activeElement) ? document.activeElement : stops().at(-1);
    defects.hidden = false;
    defects.elements[0].focus();
  },
  F2: (button) => {
    const item = !typed().length && takeRefused(button);
    if (!item) return;
    clear();
    fill(item.values);
    serial.select();
  },
  F4: takeRefused,
  F8: () => echo.querySelector("[data-key=F8]") && save([["refer", "yes"]]),
};

document.addEventListener("keydown", (event) => {
  const { key, target } = event;
  if (event.isComposing || event.ctrlKey || event.altKey || event.metaKey) return;
  const inField = target.matches("#slip input");
  const inWords = target.closest("[data-part=words]") && key.length === 1;
  const inScan = mayTakeSerial(target) && key === "*"; // some scanners put a star at either end
  const scanEnds = key === "Tab" && !event.shiftKey && target === serial && serial.value;
  if (inField && (key === "Enter" || scanEnds)) advance(target);
  else if (defects.contains(target) && /^\d$/.test(key)) defects.elements[key - 1]?.click();
  else if (key in COMMANDS && !inWords && !inScan) COMMANDS[key]();
  else return;
  event.preventDefault();
});

document.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-key], [data-serial]");
  if (button?.dataset.key) COMMANDS[button.dataset.key](button);
  if (button?.dataset.serial && !typed().length) {
    serial.value = button.dataset.serial;
    lookUp();
  }
});

form.addEventListener("submit", (event) => {
  event.preventDefault();
  if (typed().length || "recheck" in form.dataset) save();
  else advance(serial.value.trim() ? stops()[0] : serial);
});

form.addEventListener("input", () => {
  blank.hidden = true;
  sessionStorage.setItem(DRAFT, JSON.stringify([["serial", serial.value], ...typed()]));
});

// A price is spelled out, and doubted, from its own line alone.
form.addEventListener("htmx:configRequest", ({ detail }) => {
  const [price, quantity] = [...detail.elt.closest(".line").querySelectorAll(".number")].map((each) => each.value);
  detail.parameters = { price, quantity, serial: serial.value, csrf_token: form.elements.csrf_token.value };
});

function restoreDraft() {
  fill(JSON.parse(sessionStorage.getItem(DRAFT) ?? "[]"));
  if (!typed().length) return;
  lookUp();
  (stops().findLast((input) => input.value) ?? stops()[0]).focus();
}

clearPaper();
restoreDraft();
showQueue();
queue.send();
