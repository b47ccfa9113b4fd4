// A picture that fits its panel, under a layer that can light up one block.

import { fill, html, svg } from "../core/dom.js";

const MOST_ENLARGED = 1.25;

export class Figure {
  #picture = html("div.picture");
  #light = svg("g", { class: "light" });
  #id;
  #view;

  constructor(id) {
    this.#id = id;
    this.overlay = svg(
      "svg",
      { class: "overlay", preserveAspectRatio: "none" },
      this.#light,
    );
    this.element = html("div.figure", null, this.#picture, this.overlay);
  }

  /** The image is the chart, or else a bitmap of which the chart's plot takes the part `plot`. */
  show(image, regions, plot) {
    const { width, height } = regions ?? { width: 1000, height: 1000 };
    const ratio = image.naturalWidth / image.naturalHeight || width / height;
    this.element.style.setProperty("--ratio", ratio);
    this.element.style.setProperty("--widest", `${width * MOST_ENLARGED}px`);
    this.#view =
      regions && plot
        ? bitmapView(regions, plot, ratio)
        : { x: 0, y: 0, width, height };
    this.overlay.setAttribute("viewBox", Object.values(this.#view).join(" "));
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
    const whole = { ...this.#view, "shape-rendering": "crispEdges" };
    fill(
      this.#light,
      svg(
        "mask",
        { id: this.#id },
        svg("rect", { ...whole, fill: "white" }),
        [...frames, ...marks].map(trace),
      ),
      svg("rect", {
        ...whole,
        class: "veil",
        fill: this.regions.background,
        mask: `url(#${this.#id})`,
      }),
      svg(
        "g",
        { class: "outline" },
        (frames.length ? frames : marks).map(trace),
      ),
    );
  }
}

/** The bitmap's rectangle, in pixels of the chart. It is centred in the square that `plot` is of. */
function bitmapView({ blocks }, [left, top, share], ratio) {
  const { matrix, width: plotWidth } = blocks.chart.frames[0];
  const side = plotWidth / share;
  const [width, height] = [
    side * Math.min(1, ratio),
    side / Math.max(1, ratio),
  ];
  const x = matrix[4] - left * side + (side - width) / 2;
  const y = matrix[5] - top * side + (side - height) / 2;
  return { x, y, width, height };
}
