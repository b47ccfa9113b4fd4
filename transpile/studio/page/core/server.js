// Requests to the server. Addresses are relative, so each carries the token of the page's own.

import { state, update } from "./store.js";

/** A fault in another file cannot be marked in the editor, so its message says where it is. */
function located({ message, file, line, column }) {
  const hasPlace = file && (line > 1 || column > 1);
  return hasPlace ? `\`${file}\`, line ${line}: ${message}` : message;
}

class Refusal extends Error {
  constructor(diagnostics) {
    const errors = diagnostics.filter(({ severity }) => severity === "error");
    super(errors.map(located).join("\n"));
  }
}

async function post(path, body, signal) {
  // Once the studio has stopped, anything may be listening on its port.
  const response =
    state.connected &&
    (await fetch(path, { method: "POST", body, signal }).catch(() => null));
  signal?.throwIfAborted();
  if (!response || response.status === 403) {
    update({ connected: false });
    throw new Error("`vizc studio` has stopped; start it again to go on");
  }
  if (!response.ok) throw new Refusal((await response.json()).diagnostics);
  return response.json();
}

/** Calls the method of that name in transpile/studio/calls.py. */
export const call = (name, parameters = {}, signal = null) =>
  post(`call/${name}`, JSON.stringify(parameters), signal);

/** The server keeps the file aside until it is saved. */
export async function upload(file) {
  return { name: file.name, digest: await post("upload", file) };
}
