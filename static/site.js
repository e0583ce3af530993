// Small comforts for every page. Investors' pages all work without them.
"use strict";

function showAlert(text) {
  const banner = Object.assign(document.createElement("p"), { className: "banner bad", textContent: text });
  document.getElementById("alerts").replaceChildren(banner);
}

function renewCsrfToken(token) {
  if (token) document.querySelectorAll("[name=csrf_token]").forEach((input) => (input.value = token));
}

function focusFirstError() {
  const field = document.querySelector(".field:has(.note .error) :is(input, select, textarea)");
  (field ?? document.querySelector("[data-errors]"))?.focus();
}

document.addEventListener("htmx:sendError", ({ detail }) => {
  if (detail.elt.matches("form")) showAlert(document.getElementById("alerts").dataset.offline);
});

document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  renewCsrfToken(detail.xhr.getResponseHeader("X-CSRF-Token"));
  // A proxy's own error page is no fragment of ours, and must not replace a form.
  if (detail.xhr.status >= 400 && !detail.xhr.getResponseHeader("Vary")?.includes("HX-Request")) {
    detail.shouldSwap = false;
    showAlert(document.getElementById("alerts").dataset.offline);
  }
});

document.addEventListener("htmx:afterSettle", ({ target }) => {
  if (target.id !== "form") return;
  document.getElementById("alerts").replaceChildren();
  focusFirstError();
});

document.addEventListener("submit", (event) => {
  const question = event.target.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});

// Say that a file is too large before minutes are spent sending it.
document.addEventListener("change", ({ target }) => {
  if (!target.dataset.megabytes) return;
  const large = [...target.files].find((file) => file.size > target.dataset.megabytes * 2 ** 20);
  const error = Object.assign(document.createElement("span"), { className: "error" });
  error.textContent = large && target.dataset.tooLarge.replace("{}", () => large.name);
  document.getElementById(`${target.id}-note`).replaceChildren(large ? error : "");
  if (large) target.value = "";
});

document.addEventListener("change", ({ target }) => {
  if (!target.matches("[data-tick-all]")) return;
  target.form.querySelectorAll("[name=ticked]").forEach((box) => (box.checked = target.checked));
});

// A download that can be had only once starts by itself.
const atOnce = document.querySelector("[data-at-once]");
atOnce?.click();
atOnce?.remove();

document.querySelectorAll("[data-copy]").forEach((button) => {
  button.hidden = false;
  button.addEventListener("click", async () => {
    const source = document.getElementById(button.dataset.copy);
    if (navigator.clipboard) {
      await navigator.clipboard.writeText(source.dataset.plain ?? source.textContent);
      button.textContent = button.dataset.done;
    } else {
      // Only a secure address has a clipboard. The phone's own menu can copy a selection.
      getSelection().selectAllChildren(source);
    }
  });
});

// Back must not bring a private page out of the browser's memory after signing out.
addEventListener("pageshow", ({ persisted }) => persisted && location.reload());

// `autofocus` waits for the first paint, and a scanner does not.
if (document.activeElement === document.body && !location.hash) document.querySelector("[autofocus]")?.focus();
focusFirstError();
