// A key holder's page. The private key is shown, printed, saved and read back, and never sent.
/* global Sealing, showStates, showTexts, saveFile, sendFields, start */
"use strict";

const page = start("own-key");
const part = (id) => document.getElementById(id);
let publicKey = page.dataset.publicKey;

async function report(url, key, ...states) {
  const answer = await sendFields(url, { public_key: key, replaces: publicKey, csrf_token: page.dataset.token });
  if (answer && !answer.error) return true;
  showStates("refused", ...states);
  showTexts({ refusal: answer?.error ?? page.dataset.unanswered });
  return false;
}

async function drawQr(text) {
  const { data, size } = (await Sealing.load("qr")).encode(text, { ecc: "Q", border: 4 });
  const squares = data.flatMap((row, y) => row.map((isDark, x) => (isDark ? `M${x} ${y}h1v1h-1z` : "")));
  page.querySelector("svg").setAttribute("viewBox", `0 0 ${size} ${size}`);
  page.querySelector("path").setAttribute("d", squares.join(""));
}

part("make")?.addEventListener("click", async ({ target }) => {
  if (publicKey && !confirm(target.dataset.question)) return;
  const key = await Sealing.makeKey();
  await drawQr(key.digits.replace(/ /g, ""));
  if (!(await report(page.dataset.made, key.publicKey))) return;
  publicKey = key.publicKey;
  showTexts(key);
  showStates("made");
});
part("print").addEventListener("click", () => print());
part("save").addEventListener("click", () => saveFile(page.dataset.fileName, part("sheet").innerText));
part("kept").addEventListener("click", () => {
  showTexts({}); // so that it is read back from the sheet or the file, and not from the screen
  page.querySelector("path").removeAttribute("d");
  showStates("to_check");
});
// The one that was given last is read.
part("typed").addEventListener("input", () => (part("file").value = ""));
part("file").addEventListener("change", () => (part("typed").value = ""));
part("typed").addEventListener("keydown", ({ key }) => key === "Enter" && part("check").click());
part("check").addEventListener("click", async () => {
  const secret = await Sealing.readKey(part("typed").value || ((await part("file").files[0]?.text()) ?? ""));
  if (!secret) return showStates("to_check", "mistyped");
  if (!(await Sealing.belongs(secret, publicKey))) return showStates("to_check", "another");
  part("typed").value = part("file").value = "";
  if (await report(page.dataset.checked, publicKey, "to_check")) showStates("to_check", "checked");
});
if (publicKey) showStates("to_check");
