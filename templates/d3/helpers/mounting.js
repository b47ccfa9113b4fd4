// Keeping a chart in a page whose width, rows and options change.

import { isMapping } from "./arguments.js";

/** By content, as a caller may make its lists afresh each time. */
export function isEqual(a/*: unknown*/, b/*: unknown*/)/*: boolean*/ {
  if (Object.is(a, b)) return true;
  if (a instanceof Date && b instanceof Date) return Object.is(+a, +b);
  if (Array.isArray(a) && Array.isArray(b)) {
    return a.length === b.length && a.every((item, i) => isEqual(item, b[i]));
  }
  if (!isMapping(a) || !isMapping(b)) return false;
  return Object.keys({ ...a, ...b }).every((key) => isEqual(a[key], b[key]));
}

/** Puts a new picture in place of the old one, whose focus it takes over. */
export function swapPicture(holder/*: HTMLElement*/, old/*: Picture | null*/, svg/*: Picture*/) {
  const hadFocus = old?.matches(":focus");
  svg.stop = old?.stop;
  svg.style.display = "block";
  old?.tooltip?.remove();
  old?.remove();
  holder.prepend(svg);
  if (hadFocus) svg.focus({ preventScroll: true });
}

/**
 * Keeps a chart in `holder`, drawn at its width within `least` and `most`. What a reader chose
 * outlasts a new drawing, unless the option of that name has changed.
 */
export function mountChart/*<D, O extends { width?: number }>*/(holder/*: HTMLElement*/, draw/*: (data: D, options: O) => Picture*/, { least = 0, most = Infinity }) {
  const picture = () => holder.querySelector/*<Picture>*/(":scope > svg");
  let wanted/*: { data: D; options: O } | undefined*/;
  let drawn/*: { data: D; options: Row } | undefined*/;
  let [isHeld, frame] = [false, 0];
  function update() {
    if (!wanted || isHeld) return;
    const { paddingLeft, paddingRight } = getComputedStyle(holder);
    const room = holder.clientWidth - parseFloat(paddingLeft) - parseFloat(paddingRight);
    const fitting = room > 0 ? Math.max(least, Math.min(room, most)) : drawn?.options.width;
    const options/*: O & Row*/ = { ...wanted.options, width: wanted.options.width ?? fitting };
    const next = { data: wanted.data, options };
    if (picture() && isEqual(next, drawn)) return;
    const isKept = (name/*: string*/) => isEqual(options[name], drawn?.options[name]);
    const kept = Object.entries(picture()?.state ?? {}).filter(([name]) => isKept(name));
    const asked = wanted;
    wanted = undefined; // Rows that the chart refuses are not tried again at each resize.
    swapPicture(holder, picture(), draw(next.data, { ...options, ...Object.fromEntries(kept) }));
    wanted = asked;
    holder.style.minHeight = "";
    drawn = next;
  }
  function updateSoon() {
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(update);
  }
  // A new picture would end a drag, so it waits for the pointer's release.
  function hold(event/*: PointerEvent*/) {
    isHeld = event.type === "pointerdown" && !event.button;
    updateSoon();
  }
  return {
    show(data/*: D*/, options/*: O*/) {
      wanted = { data, options };
      update();
    },
    /** Follows the holder's width, until the function that it returns is called. */
    watch() {
      const [observer, watching] = [new ResizeObserver(updateSoon), new AbortController()];
      observer.observe(holder);
      holder.addEventListener("pointerdown", hold, { signal: watching.signal });
      window.addEventListener("pointerup", hold, { signal: watching.signal, capture: true });
      window.addEventListener("pointercancel", hold, { signal: watching.signal, capture: true });
      return () => {
        isHeld = false;
        observer.disconnect();
        watching.abort();
        cancelAnimationFrame(frame);
        picture()?.tooltip?.remove();
      };
    },
  };
}
