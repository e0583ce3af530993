// The browser's side of the formats in docs/online-bids.md, and what its three pages share.
// tests/whole_sale/test_online_in_browser.py holds it to rules/sealing.py and rules/keys.py.
/* exported Sealing, showStates, showTexts, saveFile, sendFields, start */
"use strict";

const Sealing = (() => {
  const libraries = document.currentScript.dataset;
  const load = (name) => import(libraries[name]);
  const CURVE = { name: "ECDSA", namedCurve: "P-256" };
  const STRETCHING = 600_000;

  const hex = (bytes) => [...bytes].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  const unhex = (text) => Uint8Array.from(text.match(/../g) ?? [], (pair) => parseInt(pair, 16));
  const number = (value) => unhex(BigInt(value).toString(16).padStart(16, "0"));
  const utf8 = (text) => new TextEncoder().encode(text);
  const join = (...parts) => Uint8Array.from(parts.flatMap((part) => [...part]));
  const sha256 = async (bytes) => new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));
  const base64url = (bytes) => btoa(String.fromCharCode(...bytes)).replace(/[+/=]/g, (it) => ({ "+": "-", "/": "_" })[it] ?? "");
  const unbase64url = (text) => Uint8Array.from(atob(text.replace(/-/g, "+").replace(/_/g, "/")), (it) => it.charCodeAt(0));

  function plainOf(salt, lines, levels) {
    const unused = new Uint8Array(16 * (levels - lines.length));
    return join(salt, ...lines.flat().map(number), unused);
  }

  function linesIn(plain) {
    const numbers = (hex(plain.slice(32)).match(/.{16}/g) ?? []).map((it) => BigInt(`0x${it}`));
    return numbers.flatMap((price, at) => (at % 2 === 0 && price ? [[price, numbers[at + 1]]] : []));
  }

  const sealOf = (box, code, plain) => sha256(join(utf8("homphieu-bid-1"), unhex(box), number(code), plain));

  /** Split and encrypt a bid. `lines` are [price, quantity]. Everything comes back in hex. */
  async function seal({ box, code, keys, needed }, lines, levels) {
    const [hpke, shamir] = await Promise.all([load("hpke"), load("shamir")]);
    const plain = plainOf(crypto.getRandomValues(new Uint8Array(32)), lines, levels);
    const sealed = await sealOf(box, code, plain);
    const shares = await shamir.split(plain, keys.length, needed);
    for (const some of [shares.slice(0, needed), shares.slice(-needed), shares]) {
      if (hex(await shamir.combine(some)) !== hex(plain)) throw new Error("the shares do not recombine");
    }
    const suite = new hpke.CipherSuite(hpke.KEM_DHKEM_P256_HKDF_SHA256, hpke.KDF_HKDF_SHA256, hpke.AEAD_AES_128_GCM);
    const info = join(utf8("homphieu-share-1"), unhex(box), number(code), sealed);
    const encrypted = join(...(await Promise.all(keys.map(async (key, place) => {
      const sent = await suite.Seal(await suite.DeserializePublicKey(unhex(key)), shares[place], { info });
      return join(sent.encapsulatedSecret, sent.ciphertext);
    }))));
    return { plain: hex(plain), seal: hex(sealed), shares: hex(encrypted), digest: hex(await sha256(encrypted)) };
  }

  async function isSigned({ box, code, sequence, time, seal, digest, signature }, publicKey) {
    const numbers = [code, sequence, time].map(number);
    const text = join(utf8("homphieu-receipt-1"), unhex(box), ...numbers, unhex(seal), unhex(digest));
    return (await load("ed25519")).verifyAsync(unhex(signature), text, unhex(publicKey));
  }

  async function stretch(password, reference) {
    const key = await crypto.subtle.importKey("raw", utf8(password.normalize()), "PBKDF2", false, ["deriveBits"]);
    const how = { name: "PBKDF2", hash: "SHA-256", salt: utf8(`homphieu-password-1${reference}`), iterations: STRETCHING };
    return hex(new Uint8Array(await crypto.subtle.deriveBits(how, key, 256)));
  }

  async function writeKey(secret) {
    const check = BigInt(`0x${hex((await sha256(join(utf8("homphieu-key-1"), secret))).slice(0, 4))}`) % 10n ** 6n;
    const digits = String(BigInt(`0x${hex(secret)}`)).padStart(78, "0") + String(check).padStart(6, "0");
    return digits.match(/.{6}/g).join(" ");
  }

  async function makeKey() {
    const pair = await crypto.subtle.generateKey(CURVE, true, ["sign", "verify"]);
    const point = new Uint8Array(await crypto.subtle.exportKey("raw", pair.publicKey));
    const { d } = await crypto.subtle.exportKey("jwk", pair.privateKey);
    return { publicKey: hex(point), fingerprint: hex(await sha256(point)).slice(0, 20), digits: await writeKey(unbase64url(d)) };
  }

  /** The private key in a typed text or a key's file, or null if its digits do not check. */
  async function readKey(text) {
    const digits = text.match(/(?:^|\W)(?:\d{6}[\s-]*){13}\d{6}(?!\d)/g)?.pop().replace(/\D/g, "");
    if (!digits) return null;
    const secret = unhex(BigInt(digits.slice(0, 78)).toString(16).padStart(64, "0").slice(-64));
    return (await writeKey(secret)).replace(/ /g, "") === digits ? secret : null;
  }

  /** Whether a private key belongs to a public one, which a signature shows. */
  async function belongs(secret, publicKey) {
    const [point, how, text] = [unhex(publicKey), { name: "ECDSA", hash: "SHA-256" }, utf8("homphieu-key-check")];
    const jwk = { kty: "EC", crv: "P-256", x: base64url(point.slice(1, 33)), y: base64url(point.slice(33)) };
    try {
      const own = await crypto.subtle.importKey("jwk", { ...jwk, d: base64url(secret) }, CURVE, false, ["sign"]);
      const known = await crypto.subtle.importKey("raw", point, CURVE, false, ["verify"]);
      return await crypto.subtle.verify(how, known, await crypto.subtle.sign(how, own, text), text);
    } catch {
      return false;
    }
  }

  return { load, hex, unhex, sha256, plainOf, linesIn, sealOf, seal, isSigned, stretch, makeKey, readKey, belongs };
})();

/** Show the page's part with this id and return it, unless the browser offers no ciphers here. */
function start(id) {
  const shown = document.getElementById(crypto.subtle ? id : "insecure");
  shown.hidden = false;
  return document.getElementById(id);
}

function showStates(...states) {
  for (const part of document.querySelectorAll("[data-if]")) part.hidden = !states.includes(part.dataset.if);
}

function showTexts(texts) {
  for (const part of document.querySelectorAll("[data-text]")) part.textContent = texts[part.dataset.text] ?? "";
}

function saveFile(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
}

/** Post the fields, and return the site's answer, or null if none came. */
async function sendFields(url, fields) {
  const waiting = new AbortController();
  setTimeout(() => waiting.abort(), 45_000);
  try {
    const response = await fetch(url, { method: "POST", body: new URLSearchParams(fields), signal: waiting.signal });
    if (response.headers.get("Content-Type")?.includes("json")) return await response.json();
    if (response.status >= 500) return null;
    // Any other refusal is one of the site's own pages, such as that for an expired sign-in.
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    return { error: [...page.querySelectorAll("h1, main .banner")].map((each) => each.textContent).join(". ") };
  } catch {
    return null;
  }
}
