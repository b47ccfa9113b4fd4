// Learns the token of a studio that has started again. See transpile/studio/handover.py.

const encoded = (text) => new TextEncoder().encode(text);
const bytesOf = (hex) =>
  Uint8Array.from(hex.match(/../g) ?? [], (pair) => Number.parseInt(pair, 16));

/** The token of the studio on this page's port, or null unless it proves that it has the key. */
export async function tokenFor(secret) {
  const challenge = crypto.randomUUID();
  const response = await fetch(`/${challenge}/`, {
    referrerPolicy: "no-referrer",
  }).catch(() => null);
  const key = await crypto.subtle.importKey(
    "raw",
    encoded(secret),
    { name: "HMAC", hash: "SHA-256" },
    false,
    ["sign", "verify"],
  );
  const message = (...words) =>
    encoded([...words, location.port, challenge].join(" "));
  for (const offer of response?.headers.get("Vizc-Handover")?.split(" ") ??
    []) {
    const [salt, sealed = "", proof = ""] = offer.split(".");
    const claim = message("proof", salt, sealed);
    if (!(await crypto.subtle.verify("HMAC", key, bytesOf(proof), claim)))
      continue;
    const pad = new Uint8Array(
      await crypto.subtle.sign("HMAC", key, message("seal", salt)),
    );
    return new TextDecoder().decode(
      bytesOf(sealed).map((byte, i) => byte ^ pad[i]),
    );
  }
  return null;
}
