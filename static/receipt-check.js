// Checks a receipt against the site's key, and against the box's list if that is given too.
/* global Sealing, showStates, showTexts, start */
"use strict";

const page = start("receipt-check");
const fileIn = (id) => document.getElementById(id).files[0];

async function trueReceipt() {
  try {
    const receipt = JSON.parse(await fileIn("receipt").text());
    const signed = await Promise.all(JSON.parse(page.dataset.keys).map((key) => Sealing.isSigned(receipt, key)));
    const plain = Sealing.unhex(receipt.plain);
    const seal = plain.length ? Sealing.hex(await Sealing.sealOf(receipt.box, receipt.code, plain)) : "0".repeat(64);
    return signed.includes(true) && seal === receipt.seal ? receipt : null;
  } catch {
    return null;
  }
}

async function againstTheList(receipt, file) {
  if (Sealing.hex(await Sealing.sha256(await file.arrayBuffer())) !== page.dataset.list) return "other_list";
  const list = JSON.parse(await file.text());
  const bid = list.bids.find((each) => each.code === receipt.code);
  const isSame = bid && ["sequence", "time", "seal", "digest"].every((name) => bid[name] === receipt[name]);
  return list.box === receipt.box && (receipt.plain ? isSame : !bid) ? "listed" : "unlisted";
}

page.addEventListener("change", async () => {
  if (!fileIn("receipt")) return showStates();
  const receipt = await trueReceipt();
  if (!receipt) return showStates("false");
  const lines = Sealing.linesIn(Sealing.unhex(receipt.plain));
  showTexts({ lines: lines.map((line) => line.map((it) => it.toLocaleString("de-DE")).join(" × ")).join("; ") });
  showStates("signed", fileIn("list") && (await againstTheList(receipt, fileIn("list"))));
});
