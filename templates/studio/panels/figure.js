// A picture that fits its panel, under a layer that can light up one block.

import { fill, html, svg } from "../core/dom.js";

const MOST_ENLARGED = 1.25;

export class Figure {
  #picture = html("div.picture");
  #light = svg("g", { class: "light" });
  #id;

  constructor(id) {
    this.#id = id;
    this.overlay = svg(
      "svg",
      { class: "overlay", preserveAspectRatio: "none" },
      this.#light,
    );
    this.element = html("div.figure", null, this.#picture, this.overlay);
  }

  /** Regions are stretched over the image, which may be another drawing of the same chart. */
  show(image, regions) {
    const { width, height } = regions ?? { width: 1000, height: 1000 };
    const ratio = image.naturalWidth / image.naturalHeight || width / height;
    this.element.style.setProperty("--ratio", ratio);
    this.element.style.setProperty("--widest", `${width * MOST_ENLARGED}px`);
    this.overlay.setAttribute("viewBox", `0 0 ${width} ${height}`);
    this.regions = regions;
    fill(this.#picture, image);
  }

  /** Dims all but the block at `path`, and outlines it. */
  light(path) {
    const block = this.regions?.blocks[path];
    const marks = block?.marks.map((place) => this.regions.marks[place]) ?? [];
    const frames = block?.frames ?? [];
    if (!marks.length && !frames.length) return fill(this.#light);
    const trace = ({ d, hollow }) =>
      svg("path", { d, class: hollow ? "hollow" : null });
    const whole = { width: "100%", height: "100%" };
    fill(
      this.#light,
      svg(
        "mask",
        { id: this.#id },
        svg("rect", { ...whole, fill: "white" }),
        [...frames, ...marks].map(trace),
      ),
      svg("rect", { ...whole, class: "veil", mask: `url(#${this.#id})` }),
      svg(
        "g",
        { class: "outline" },
        (frames.length ? frames : marks).map(trace),
      ),
    );
  }
}
