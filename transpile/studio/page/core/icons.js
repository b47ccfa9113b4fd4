import { svg } from "./dom.js";

const CIRCLE = "M2 8a6 6 0 1 0 12 0a6 6 0 1 0-12 0";
const PATHS = {
  undo: "M5.5 3 2.5 6l3 3M2.5 6H10a3.5 3.5 0 0 1 0 7H7",
  redo: "m10.5 3 3 3-3 3M13.5 6H6a3.5 3.5 0 0 0 0 7h3",
  plus: "M8 3v10M3 8h10",
  close: "m4 4 8 8M12 4l-8 8",
  copy: "M5.5 5.5h8v8h-8zM10.5 3V2.5h-8v8H3",
  trash: "M2.5 4.5h11M6 4.5v-2h4v2M4 4.5l.5 9h7l.5-9",
  download: "M8 2.5v8M5 7.5l3 3 3-3M2.5 13.5h11",
  upload: "M8 10.5v-8M5 5.5l3-3 3 3M2.5 13.5h11",
  left: "M10 4 6 8l4 4",
  right: "m6 4 4 4-4 4",
  cartesian: "M2.5 2.5h11v11h-11zM2.5 8h11M8 2.5v11",
  polar: `${CIRCLE}M5.5 8a2.5 2.5 0 1 0 5 0a2.5 2.5 0 1 0-5 0M8 2v3.5M10.5 8H14`,
  group: "M5 2.5H2.5v11H5M11 2.5h2.5v11H11",
  copies: "M2.5 6.5h7v7h-7zM4.5 4.5h7v7M6.5 2.5h7v7",
  ring: "M8 2v3M8 11v3M2.8 5l2.6 1.5M10.6 9.5l2.6 1.5M2.8 11l2.6-1.5M10.6 6.5 13.2 5",
  glyph: "m8 2 1.6 4.4L14 8l-4.4 1.6L8 14 6.4 9.6 2 8l4.4-1.6z",
  setting: "M2.5 5h11M2.5 11h11M6 3v4M10 9v4",
  rect: "M3 13V8h4v5zM9 13V3h4v10z",
  circle: "M4 8a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
  symbol: "m8 3 5 5-5 5-5-5z",
  arc: "M4 12V3a9 9 0 0 1 9 9z",
  rule: "M3 13 13 3",
  line: "m2 12 4-6 3 4 5-6",
  note: "M7 2.5h6.5v5H7zM7 7.5 3 13M3 10v3h3",
  axis: "M3 2.5V13h10.5M3 5H1.5M3 9H1.5M7 13v1.5M11 13v1.5",
  legend: "M2.5 3.5h3v3h-3zM2.5 9.5h3v3h-3zM8 5h5.5M8 11h5.5",
  columns: "m4.5 6.5 3.5 3.5 3.5-3.5",
  area: "M2.5 13V9L6 5l3 3 4.5-4v9z",
  text: "M3.5 5V3.5h9V5M8 3.5v9M6 12.5h4",
  path: "M2.5 12C4 2 7 4 8 8s4 6 5.5-4",
  polygon: "m8 2.5 4.8 2.75v5.5L8 13.5l-4.8-2.75v-5.5z",
  image: "M2.5 3.5h11v9h-11zM3 12l3.5-4 3 3 1.5-1.5 2.5 2.5",
  link: "M2 11h2v2H2zM12 3h2v2h-2zM4 12c5 0 3-8 8-8",
};

export function icon(name) {
  const attributes = {
    class: "icon",
    viewBox: "0 0 16 16",
    "aria-hidden": "true",
  };
  return svg(
    "svg",
    attributes,
    svg("path", { d: PATHS[name] ?? PATHS.setting }),
  );
}

export function iconOfBlock({ kind, polar }) {
  if (kind === "chart" || kind === "frame")
    return icon(polar ? "polar" : "cartesian");
  if (kind === "each" || kind === "repeat")
    return icon(polar ? "ring" : "copies");
  return icon({ use: "glyph", combine: "group" }[kind] ?? kind);
}
