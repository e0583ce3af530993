// Small comforts for every page. Investors' pages all work without them.
/* exported readCode */
"use strict";

// As `read_code` in webapp/vietnamese/codes.py does.
const readCode = (text) => text.trim().replace(/^\][A-Za-z]\d|[\s.*-]/g, "");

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

// A plain address has no clipboard, and browsers inside other apps refuse theirs.
async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    const give = (event) => {
      event.clipboardData.setData("text/plain", text);
      event.preventDefault();
    };
    document.addEventListener("copy", give);
    const isCopied = document.execCommand("copy");
    document.removeEventListener("copy", give);
    return isCopied;
  }
}

document.querySelectorAll("[data-copy]").forEach((button) => {
  button.hidden = false;
  button.addEventListener("click", async () => {
    const source = document.getElementById(button.dataset.copy);
    getSelection().selectAllChildren(source); // for the phone's own menu, if all else fails
    const isCopied = await copy(source.dataset.plain ?? source.textContent);
    button.textContent = isCopied ? button.dataset.done : button.dataset.failed;
  });
});

// What is typed into a form goes along to the same page in another language.
const CARRIED = "carried form";
const carriable = () => document.querySelectorAll("#form [name]:not([type=password], [type=file], [name=csrf_token])");

document.addEventListener("click", ({ target }) => {
  if (!target.matches(".masthead a[lang]")) return;
  const fields = [...carriable()].map(({ name, value, checked }) => ({ name, value, checked }));
  sessionStorage.setItem(CARRIED, JSON.stringify({ path: location.pathname, fields }));
});

function restoreCarried() {
  const { path, fields } = JSON.parse(sessionStorage.getItem(CARRIED) ?? "{}");
  sessionStorage.removeItem(CARRIED);
  for (const field of path === location.pathname ? carriable() : []) {
    const isOption = ["radio", "checkbox"].includes(field.type);
    const was = fields.find(({ name, value }) => name === field.name && (!isOption || value === field.value));
    if (was) Object.assign(field, isOption ? { checked: was.checked } : { value: was.value });
  }
}

// Back must not bring a private page out of the browser's memory after signing out.
addEventListener("pageshow", ({ persisted }) => persisted && location.reload());

// `autofocus` waits for the first paint, and a scanner does not.
if (document.activeElement === document.body && !location.hash) document.querySelector("[autofocus]")?.focus();
focusFirstError();
restoreCarried();
