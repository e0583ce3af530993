// The investor's bid: judged as it is typed, then sealed and sent. The price never leaves in the clear.
/* global judgeSlip, readNumber, writeDong, Sealing, showStates, showTexts, saveFile, sendFields, start */
"use strict";

const SUSPECT_TIMES = 5n; // the reserve: more likely a zero too many than a bid
const SHORTEST_PASSWORD = 8;
const NOTHING = "0".repeat(64);
const page = start("bid");
const terms = JSON.parse(page.dataset.terms, (_, value) => (typeof value === "string" ? BigInt(value) : value));
const sale = JSON.parse(page.dataset.sealing);
const part = (id) => document.getElementById(id);
const grouped = (number) => number?.toLocaleString("de-DE"); // with dots
let sending = null; // the post that awaits its answer, and what its receipt must say
let wasUnanswered = false;
let receipt = null;

function typedLines() {
  const lines = [...page.querySelectorAll("[data-line]")].map((line) => {
    const [price, quantity] = [...line.querySelectorAll("input")].map((input) => readNumber(input.value));
    line.querySelector("[data-words]").textContent = price ? writeDong(price) : "";
    return [price, quantity];
  });
  return lines.filter((line) => line.some((number) => number !== null));
}

function judged(lines) {
  if (lines.flat().some((number) => number === undefined || number >= 10n ** 15n)) return { states: ["unreadable"] };
  if (lines.every(([price]) => price === null)) return { states: [] };
  const verdict = judgeSlip(terms, BigInt(page.dataset.lots), lines);
  const { violations, isVoid } = verdict;
  const states = [...violations, isVoid ? "void" : "bids"];
  if (violations.length) states.push("faulty", ...(isVoid ? [] : ["short"]));
  if (lines.some(([price]) => price >= SUSPECT_TIMES * terms.floor)) states.push("dear");
  return { verdict, states };
}

function show(news = [], refusal = "") {
  const { verdict, states } = judged(typedLines());
  showStates("open", ...news, ...states);
  showTexts({ cost: grouped(verdict?.cost), forfeit: grouped(verdict?.forfeit), refusal });
  part("send").disabled = !states.includes("bids") || (states.includes("short") && !part("accepted").checked);
  part("fields").disabled = sending !== null;
}

/** Send a bid of these lines, or with none a withdrawal. */
async function send(lines) {
  const password = part("password").value;
  if (password.length < SHORTEST_PASSWORD || (part("again") ?? part("password")).value !== password) {
    return show(["no_password"]);
  }
  part("fields").disabled = true;
  const { box, code, sequence } = sale;
  sending = async () => {
    const bid = lines ? await Sealing.seal(sale, lines, Number(terms.maxPrices)) : {};
    const stretched = await Sealing.stretch(password, sale.reference);
    const fields = { box, sequence, lots: page.dataset.lots, password: stretched, csrf_token: page.dataset.token };
    const made = {
      fields: { ...fields, seal: bid.seal ?? "", shares: bid.shares ?? "" },
      expected: { box, code, sequence, seal: bid.seal ?? NOTHING, digest: bid.digest ?? NOTHING },
      plain: bid.plain ?? "",
    };
    sending = async () => made; // so that sending it again sends the very same bytes
    return made;
  };
  return deliver();
}

async function deliver() {
  part("retry").disabled = true;
  try {
    const { fields, expected, plain } = await sending();
    const answer = await sendFields(location.pathname, fields);
    if (answer?.error) {
      // An earlier try may have counted, unless it had a wrong password. Its bytes are kept for its receipt.
      if (wasUnanswered && !answer.isPassword) return show(["refused", "unanswered"], answer.error);
      [sending, wasUnanswered] = [null, false];
      return show(["refused"], answer.error);
    }
    receipt = { format: 1, ...expected, time: answer.time, signature: answer.signature, plain };
    if (!(await Sealing.isSigned(receipt, sale.receiptKey))) throw new Error("the receipt is not signed");
    for (const input of page.querySelectorAll("input")) input.value = "";
    showStates("done", plain ? "sealed" : "withdrawn");
    showTexts({ time: new Date(receipt.time * 1000).toLocaleString("vi-VN", { timeZone: "Asia/Ho_Chi_Minh" }) });
    page.querySelector("[data-if=done]").focus();
  } catch {
    wasUnanswered = true;
    show(["unanswered", "silent"]);
  } finally {
    part("retry").disabled = false;
  }
}

page.addEventListener("input", ({ target }) => {
  if (target.closest("[data-line]")) part("accepted").checked = false;
  show();
});
part("send").addEventListener("click", () => send(typedLines()));
part("withdraw")?.addEventListener("click", ({ target }) => confirm(target.dataset.question) && send(null));
part("retry").addEventListener("click", deliver);
part("save").addEventListener("click", () => {
  saveFile(`homphieu-bien-nhan-${receipt.code}-${receipt.sequence}.json`, JSON.stringify(receipt, null, 2));
  sending = null;
});
// From the sending until the receipt is saved, this page holds the only copy of it.
addEventListener("beforeunload", (event) => sending && event.preventDefault());
