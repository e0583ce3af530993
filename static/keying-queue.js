// Entries wait in the browser's storage until the server has answered for them, so neither a
// lost connection nor a reload loses one. Each carries a submission key, so a retry is harmless.
/* global renewCsrfToken */
/* exported KeyingQueue */
"use strict";

class KeyingQueue {
  constructor(form, onChange) {
    this.form = form;
    this.onChange = onChange;
    this.prefix = `outbox ${form.action} `;
    this.name = this.prefix + form.elements.clerk.value;
    this.sending = false;
    addEventListener("beforeunload", (event) => this.waiting.length && event.preventDefault());
  }

  get items() {
    return JSON.parse(localStorage.getItem(this.name) ?? "[]");
  }

  set items(items) {
    if (items.length) localStorage.setItem(this.name, JSON.stringify(items));
    else localStorage.removeItem(this.name);
  }

  get waiting() {
    return this.items.filter((item) => !item.refusal);
  }

  get refused() {
    return this.items.filter((item) => item.refusal);
  }

  // How many entries other clerks have left in this browser, and whose. Never their values.
  get others() {
    const names = Object.keys(localStorage).filter((name) => name.startsWith(this.prefix) && name !== this.name);
    return names.map((name) => {
      const items = JSON.parse(localStorage.getItem(name));
      return `${items.at(-1).who ?? `#${name.slice(this.prefix.length)}`} (${items.length})`;
    });
  }

  add(values) {
    const submission = crypto.getRandomValues(new Uint32Array(4)).join("-");
    this.items = [...this.items, { submission, values, who: this.form.dataset.who }];
    this.onChange();
    this.send();
  }

  remove({ submission }) {
    this.items = this.items.filter((item) => item.submission !== submission);
  }

  async send() {
    if (this.sending) return;
    this.sending = true;
    while (this.waiting.length) {
      if (!(await this.deliver(this.waiting[0]))) await new Promise((go) => setTimeout(go, 1000));
    }
    this.sending = false;
  }

  async deliver(item) {
    const { csrf_token: token, clerk } = this.form.elements;
    const extra = { submission: item.submission, csrf_token: token.value, clerk: clerk.value };
    const alerts = document.getElementById("alerts");
    const patience = new AbortController();
    setTimeout(() => patience.abort(), 10000);
    let response, html;
    try {
      response = await fetch(this.form.action, {
        method: "POST",
        body: new URLSearchParams([...item.values, ...Object.entries(extra)]),
        headers: { "HX-Request": "true" },
        signal: patience.signal,
      });
      html = await response.text();
    } catch {
      return false; // the page's socket has noticed too, and says so
    }
    renewCsrfToken(response.headers.get("X-CSRF-Token"));
    if (!response.headers.has("X-Answered")) {
      if (response.headers.has("HX-Retarget")) alerts.innerHTML = html;
      return false;
    }
    alerts.replaceChildren();
    this.remove(item);
    if (!response.ok) this.items = [...this.items, { ...item, refusal: html }];
    this.onChange(response.ok ? html : "", !response.ok);
    return true;
  }
}
