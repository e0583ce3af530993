// The socket behind the projector and the live staff pages. The element with `data-channel` says
// what to follow, and is shown whenever the page cannot be sure that it is up to date.
/* global htmx, io */
"use strict";

const cutOff = document.querySelector("[data-channel]");
const socket = io({
  auth: JSON.parse(cutOff.dataset.channel),
  transports: ["websocket"], // needs no sticky sessions between server processes
  reconnectionDelay: 500,
  reconnectionDelayMax: 2000,
});

function setLive(live) {
  cutOff.hidden = live;
  document.documentElement.dataset.live = live;
}

for (const trouble of ["disconnect", "connect_error", "stale"]) {
  socket.on(trouble, (why) => {
    const isFull = why?.message === "full"; // the refusal then carries the stage; see screen.js
    if (!isFull) setLive(false);
    // Socket.IO gives up when the server itself said no, but a new sign-in may change that.
    if (!socket.active) setTimeout(() => socket.connect(), isFull ? 30_000 * (1 + Math.random()) : 2000);
  });
}
addEventListener("offline", () => socket.io.engine.close());

// Each block with `data-follows` is drawn again after a change, at most once in that many ms.
const resting = new Map();

function redraw(id) {
  if (resting.has(id)) return resting.set(id, true);
  const block = document.getElementById(id);
  resting.set(id, false);
  htmx.trigger(block, "changed");
  setTimeout(() => {
    const again = resting.get(id);
    resting.delete(id);
    if (again) redraw(id);
  }, block.dataset.follows);
}

socket.on("changed", () => {
  setLive(true);
  document.querySelectorAll("[data-follows]").forEach(({ id }) => redraw(id));
});
