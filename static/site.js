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

document.querySelector("[data-id-card]")?.addEventListener("submit", async (event) => {
  event.preventDefault();
  const scanner = event.target;
  const response = await fetch(scanner.action, { method: "POST", body: new FormData(scanner) });
  const { error = "", ...values } = await response.json();
  scanner.querySelector(".note").textContent = error;
  scanner.reset();
  const fields = document.getElementById("form").elements;
  for (const [name, value] of Object.entries(values)) fields[name].value = value;
  if (!error) fields.id_issued_by.focus();
});

// Back must not bring a private page out of the browser's memory after signing out.
addEventListener("pageshow", ({ persisted }) => persisted && location.reload());

focusFirstError();
