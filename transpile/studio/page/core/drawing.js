// Has the sandbox run generated code. Its picture is only ever shown as an image, which is inert.

import { byId } from "./dom.js";

let ready;

function sandbox() {
  ready ??= new Promise((resolve) => {
    const frame = byId("sandbox");
    frame.onload = () => resolve(frame.contentWindow);
    frame.src = "sandbox.html";
  });
  return ready;
}

/** The frame loads its libraries from an address that has the token in it. */
export function forgetSandbox() {
  ready = null;
}

/** The SVG file that `d3` or `vega-lite` code draws. */
export async function draw(target, code) {
  const { port1, port2 } = new MessageChannel();
  (await sandbox()).postMessage({ target, code }, "*", [port2]);
  const { data } = await new Promise((resolve) => (port1.onmessage = resolve));
  port1.close();
  if (data.failure) throw new Error(`the chart failed: ${data.failure}`);
  return new Blob([data.markup], { type: "image/svg+xml" });
}

/** An image of the file. Its address is a data URL, which has no origin even if it is opened. */
export async function imageOf(file, alt) {
  const reader = new FileReader();
  await new Promise((resolve) => {
    reader.onloadend = resolve;
    reader.readAsDataURL(file);
  });
  const image = Object.assign(new Image(), {
    src: reader.result,
    alt,
    draggable: false,
  });
  await image
    .decode()
    .catch(() => Promise.reject(new Error("this picture cannot be shown")));
  return image;
}
