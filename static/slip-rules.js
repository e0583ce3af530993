// The one copy of a rule outside Python, since a price must not leave its owner's browser.
// tests/intake/test_slip_check.py holds it to rules/judging.py and vietnamese/words.py.
/* exported judgeSlip, readNumber, writeDong */
"use strict";

/** A BigInt, null for a blank, or undefined for what is no whole number. */
function readNumber(text) {
  const typed = text.trim();
  if (!typed) return null;
  const isWhole = /^(\d+|[1-9]\d{0,2}([., ])\d{3}(\2\d{3})*)$/.test(typed);
  const digits = typed.replace(/\D/g, "");
  return isWhole && digits.length <= 18 ? BigInt(digits) : undefined;
}

const DIGITS = ["không", "một", "hai", "ba", "bốn", "năm", "sáu", "bảy", "tám", "chín"];

function groupInWords(group, isLeading) {
  const [hundreds, tens, units] = [...String(group).padStart(3, "0")].map(Number);
  const words = hundreds || !isLeading ? [DIGITS[hundreds], "trăm"] : [];
  if (tens) words.push(tens === 1 ? "mười" : `${DIGITS[tens]} mươi`);
  else if (units && words.length) words.push("lẻ");
  if (units === 5 && tens) words.push("lăm");
  else if (units === 1 && tens > 1) words.push("mốt");
  else if (units) words.push(DIGITS[units]);
  return words;
}

function inWords(number) {
  const billions = number / 10n ** 9n;
  const words = billions ? [...inWords(billions), "tỷ"] : [];
  for (const [scale, ...name] of [[10n ** 6n, "triệu"], [10n ** 3n, "nghìn"], [1n]]) {
    const group = (number / scale) % 1000n;
    if (group) words.push(...groupInWords(group, !words.length), ...name);
  }
  return words;
}

function writeDong(amount) {
  const words = inWords(amount).join(" ") || "không";
  return `${words[0].toUpperCase()}${words.slice(1)} đồng`;
}

const sumOf = (numbers) => numbers.reduce((sum, each) => sum + each, 0n);
const divideUp = (dividend, divisor) => (dividend + divisor - 1n) / divisor;

/** `lines` are [price, quantity], with null for a blank. */
function judgeSlip(terms, registered, lines) {
  const prices = [...new Set(lines.map(([price]) => price).filter((price) => price !== null))];
  const lotsOf = (some) => sumOf(some.map(([, quantity]) => quantity ?? 0n));
  const lots = lotsOf(lines);
  const offStep = lines.filter(([, quantity]) => (quantity ?? 0n) % terms.quantityStep).length;
  const found = {
    below_reserve: prices.some((price) => price < terms.floor),
    blank: !lines.length || lines.some(([price, quantity]) => price === null || !quantity),
    off_price_step: prices.some((price) => price > terms.floor && (price - terms.stepOrigin) % terms.priceStep),
    off_quantity_step: offStep > (lots === terms.lotsOffered ? 1 : 0),
    over_registered: lots > registered,
    too_many_prices: prices.length > terms.maxPrices,
  };
  const violations = Object.keys(found).filter((name) => found[name]);
  const isShort = !violations.length && lots < registered;
  const isVoid = isShort ? Boolean(terms.shortIsVoid) : violations.length > 0;
  const depositFor = (some) => divideUp(some * terms.lotReserve * terms.depositPercent, 100n);
  const costAt = (price) =>
    divideUp(price * lotsOf(lines.filter(([each]) => each === price)) * terms.lotSize, terms.sharesPriced);
  return {
    violations: isShort ? ["under_registered"] : violations,
    isVoid,
    deposit: depositFor(registered),
    forfeit: depositFor(isVoid ? registered : registered - lots),
    cost: isVoid ? 0n : sumOf(prices.map(costAt)),
  };
}
