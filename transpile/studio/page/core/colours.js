import { html } from "./dom.js";

const pen = document.createElement("canvas").getContext("2d");

export const isColour = (text) =>
  typeof text === "string" && CSS.supports("color", text);

/** Shows a CSS colour in a swatch, or that there is none to show. */
export function paint(swatch, colour) {
  pen.fillStyle = "#fff";
  if (isColour(colour)) pen.fillStyle = colour;
  swatch.value = pen.fillStyle.startsWith("#") ? pen.fillStyle : "#ffffff";
  swatch.classList.toggle("unset", !isColour(colour));
}

export function swatch(label, colour, choose) {
  const onchange = () => choose(input.value);
  const input = html("input.swatch", {
    type: "color",
    "aria-label": `Pick ${label}`,
    onchange,
  });
  paint(input, colour);
  return input;
}
