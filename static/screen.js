// The projector: swap in each stage that the server sends, count down, and turn its pages.
/* global setLive, socket */
"use strict";

const SECONDS_A_PAGE = 10;
const stage = document.getElementById("stage");
const told = () => ({ ...stage.querySelector("[data-scene]").dataset });
const slides = () => [...stage.querySelectorAll("[data-slide]")];
let drawnAt = performance.now();
let showing = { slide: "", page: 0 };
let turning;

function countDown() {
  const timer = stage.querySelector("[data-seconds]");
  if (!timer) return;
  const { seconds, due, day, days } = timer.dataset;
  const left = Math.ceil(seconds - (performance.now() - drawnAt) / 1000);
  const whole = Math.floor(left / 86400);
  const clock = new Date(Math.max(left, 0) * 1000).toISOString().slice(11, 19);
  timer.textContent = left <= 0 ? due : whole ? `${whole} ${whole === 1 ? day : days} ${clock}` : clock;
  timer.classList.toggle("text", left <= 0 || whole > 0);
}

// Shows a page of a slide, and says how many it has. A page starts at the first row that the one
// before could not show whole; a row that is taller than the screen takes several.
function show(slide, page) {
  for (const each of slides()) each.classList.toggle("off-stage", each !== slide);
  const list = slide.querySelector("[data-pages]") ?? slide;
  list.classList.remove("paged");
  list.scrollTop = 0;
  const { top, height } = list.getBoundingClientRect();
  const header = list.querySelector("thead")?.offsetHeight ?? 0;
  const rows = list.querySelectorAll("tbody tr, dl > div, article");
  const starts = [0];
  for (const row of rows) {
    const box = row.getBoundingClientRect();
    const overflows = () => height > 0 && box.bottom - top > starts.at(-1) + height + 1;
    if (overflows() && box.height <= height - header) starts.push(box.top - top - header);
    while (overflows()) starts.push(starts.at(-1) + height * 0.8);
  }
  showing = { slide: slide.dataset.slide, page: Math.min(page, starts.length - 1) };
  list.classList.toggle("paged", starts.length > 1);
  list.scrollTop = starts[showing.page];
  stage.querySelector(".folio").textContent = starts.length > 1 ? `${showing.page + 1}/${starts.length}` : "";
  for (const row of rows) {
    const box = row.getBoundingClientRect();
    const cut = box.bottom > top + height + 1 || box.top < top + header - 1;
    row.classList.toggle("off-page", cut && box.height <= height - header);
  }
  return starts.length;
}

function turn(by) {
  const all = slides();
  const at = Math.max(all.findIndex((each) => each.dataset.slide === showing.slide), 0);
  const page = showing.page + by;
  if (page >= 0 && page < show(all[at], page)) return;
  if (by) show(all.at((at + by) % all.length), by > 0 ? 0 : Infinity);
  else show(all[at], Infinity); // the slide has become shorter
}

function startAt(slide, page = 0) {
  showing = { slide, page };
  clearInterval(turning);
  turning = setInterval(() => "held" in told() || turn(1), SECONDS_A_PAGE * 1000);
}

function turnBy(turns) {
  turn(0);
  for (let left = Math.abs(turns); left > 0; left -= 1) turn(Math.sign(turns));
}

// A held page is where the first screen said it was, so that all screens and reloads agree.
function follow(before = told()) {
  const now = told();
  const anchor = JSON.parse(now.anchor ?? "null");
  if (anchor) startAt(anchor.slide, anchor.page);
  else if (now.scene !== before.scene) startAt("");
  else if (now.notice !== before.notice) startAt("notices");
  else if (!slides().some((each) => each.dataset.slide === showing.slide)) startAt("");
  else if ("held" in before) startAt(showing.slide, showing.page); // released screens turn together
  turnBy(now.turns - (anchor ?? before).turns);
  const turns = Number(now.turns);
  if ("held" in now && anchor?.turns !== turns) socket.emit("held", { ...showing, turns, showing: now.showing });
}

function draw(html, isCrowded = false) {
  const before = told();
  document.getElementById("crowded").hidden = !isCrowded;
  stage.innerHTML = html;
  follow(before);
  drawnAt = performance.now();
  setLive(true);
  countDown();
}

socket.on("stage", (html) => draw(html));
socket.on("connect_error", ({ data }) => data?.stage && draw(data.stage, true));
addEventListener("resize", () => turn(0));
document.fonts.ready.then(() => follow());
startAt("");
countDown();
setInterval(countDown, 250);
