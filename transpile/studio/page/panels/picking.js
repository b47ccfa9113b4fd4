// Pointing at the result: hovering, selecting, and dragging the frame or group around the selection.

import { fill, followPointer, svg } from "../core/dom.js";
import { edit } from "../core/history.js";
import { attempt } from "../core/notices.js";
import { lineage, state, update, watch } from "../core/store.js";
import { gripsOf, MOVE, moveWithin, outlineOf } from "./grips.js";

const GRIP_RADIUS = 4.5;
const SLACK = 3;

const targets = svg("g", { class: "targets" });
const chosen = svg("g", { class: "selection" });
let overlay, active;

export function startPicking(figure) {
  overlay = figure.overlay;
  overlay.append(targets, chosen);
  overlay.addEventListener("pointerover", ({ target, buttons }) => {
    if (!buttons) update({ hovered: target.dataset.path ?? null });
  });
  overlay.addEventListener("pointerleave", () => update({ hovered: null }));
  overlay.addEventListener("pointerdown", press);
  new ResizeObserver(showSelection).observe(figure.element);
  watch(["regions"], showTargets);
  watch(["regions", "selected", "diagnostics"], showSelection);
}

/** Frames lie under all marks. A mark belongs to the innermost block that draws it. */
function showTargets() {
  const { marks = [], blocks = {} } = state.regions ?? {};
  const owners = [];
  const frames = [];
  for (const [path, block] of Object.entries(blocks)) {
    for (const place of block.marks) owners[place] = path;
    if (path !== "chart")
      frames.push(
        ...block.frames.map(({ d }) => svg("path", { d, "data-path": path })),
      );
  }
  const trace = ({ d, hollow }, place) =>
    svg("path", {
      d,
      class: hollow ? "hollow" : null,
      "data-path": owners[place],
    });
  fill(targets, frames, marks.map(trace));
}

/** The nearest frame or group around the selection, unless the picture is of an earlier text. */
function draggable() {
  if (state.diagnostics.some(({ severity }) => severity === "error"))
    return null;
  for (const node of lineage(state.selected)) {
    const { hold, frames } = state.regions?.blocks[node.path] ?? {};
    const frame = hold ?? frames?.[0];
    if (frame && (node.kind !== "chart" || node.polar)) return { node, frame };
  }
  return null;
}

function showSelection() {
  active = draggable();
  if (!active || !overlay.isConnected) return fill(chosen);
  const { node, frame } = active;
  const space = svg("g", { transform: `matrix(${frame.matrix})` });
  fill(chosen, space);
  const { a, b } = space.getScreenCTM() ?? { a: 1, b: 0 };
  const pixel = 1 / (Math.hypot(a, b) || 1);
  const knob = (grip) =>
    svg(
      "circle",
      {
        class: `grip ${grip.kind}`,
        "data-grip": grip.name,
        style: `cursor: ${grip.cursor}`,
        cx: grip.x,
        cy: grip.y,
        r: GRIP_RADIUS * pixel,
        onpointerdown: (event) => press(event, grip),
      },
      svg("title", null, grip.name),
    );
  const outline = svg("path", { class: "frame", d: outlineOf(frame, {}) });
  const box =
    frame.ring &&
    node.kind === "frame" &&
    svg("path", { class: "box", d: outlineOf({ ...frame, ring: null }, {}) });
  fill(space, box, outline, gripsOf(node, frame, pixel).map(knob));
  Object.assign(active, { space, outline });
}

function press(down, grip) {
  if (down.button) return;
  down.stopPropagation();
  down.preventDefault();
  document.activeElement.blur();
  const select = () =>
    grip || update({ selected: down.target.dataset.path ?? "chart" });
  if (!active?.space) return select();

  const { node, frame, space, outline } = active;
  const inward = space.getScreenCTM().inverse();
  const local = ({ clientX, clientY }) =>
    new DOMPoint(clientX, clientY).matrixTransform(inward);
  const held =
    grip ??
    (node.kind !== "chart" && outline.isPointInFill(local(down)) && MOVE);
  if (!held) return select();

  const follow = held.follow(local(down), node);
  let change = null;
  followPointer(
    (event) => {
      if (
        !change &&
        Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) <
          SLACK
      )
        return;
      change = follow(local(event));
      update({ hovered: null });
      space.classList.add("dragged");
      outline.setAttribute("d", outlineOf(frame, change));
    },
    (completed) => {
      if (!completed) return showSelection();
      if (!change) return select();
      const drag = { size: [frame.width, frame.height], ...change };
      if (frame.space) {
        drag.size = [1, 1]; // A group has no size to keep, and its box may be flat.
        drag.move = moveWithin(frame.space, change.move);
      }
      attempt(async () => {
        const before = state.draft;
        await edit("drag", { path: node.path, drag }).finally(
          () => state.draft === before && showSelection(),
        );
      });
    },
  );
}
