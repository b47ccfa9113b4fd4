// The bars between panels, which can be dragged or moved with the arrow keys.

import { byId, followPointer } from "./dom.js";

const LEAST = 120;
const STEP = 24;

export function startSplitters() {
  for (const bar of document.querySelectorAll(".splitter")) {
    const panel = byId(bar.dataset.sizes);
    const across = bar.getAttribute("aria-orientation") === "vertical";
    const sign = bar.previousElementSibling === panel ? 1 : -1;
    const length = (element) =>
      across ? element.offsetWidth : element.offsetHeight;
    const position = (event) => (across ? event.clientX : event.clientY);
    const resize = (size) => {
      const most = length(panel.parentElement) * (across ? 0.5 : 0.8);
      panel.style.flexBasis = `${Math.max(LEAST, Math.min(size, most))}px`;
    };

    Object.assign(bar, { role: "separator", tabIndex: 0 });
    bar.addEventListener("pointerdown", (down) => {
      const start = length(panel);
      down.preventDefault();
      followPointer((event) =>
        resize(start + sign * (position(event) - position(down))),
      );
    });
    bar.addEventListener("keydown", ({ key }) => {
      const way = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 }[
        key
      ];
      if (way) resize(length(panel) + sign * way * STEP);
    });
  }
}
