// Lists what an <svg> element paints, with styles and transforms resolved by the browser.
(root, datumOf = () => null) => {
  const MOST_ELEMENTS = 200000;
  const RAMP_STEPS = 32;
  const SVG = "http://www.w3.org/2000/svg";
  const frame = root.getBoundingClientRect();
  const toPicture = new DOMMatrix().translate(-frame.x, -frame.y);
  const found = { width: frame.width, height: frame.height, items: [], skipped: [] };
  const canvas = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true });
  const colours = new Map();
  let visited = 0;

  const matrixOf = (node) => toPicture.multiply(node.getScreenCTM());
  const numbers = (m) => [m.a, m.b, m.c, m.d, m.e, m.f];
  const target = (link) => root.getElementById(/#([^")]+)/.exec(link ?? "")?.[1] ?? "");
  const hex = (bytes) => "#" + Array.from(bytes, (b) => b.toString(16).padStart(2, "0")).join("");

  function colour(css) {
    if (!colours.has(css)) {
      const plain = /^rgba?\((\d+), (\d+), (\d+)(?:, ([\d.]+))?\)$/.exec(css);
      canvas.clearRect(0, 0, 1, 1);
      canvas.fillStyle = css;
      canvas.fillRect(0, 0, 1, 1);
      const [r, g, b, a] = canvas.getImageData(0, 0, 1, 1).data;
      const rgb = plain ? plain.slice(1, 4).map(Number) : [r, g, b];
      colours.set(css, [hex(rgb), plain ? Number(plain[4] ?? 1) : a / 255]);
    }
    return colours.get(css);
  }

  function sample(draw) {
    const strip = new OffscreenCanvas(RAMP_STEPS * 8, 1).getContext("2d");
    draw(strip, RAMP_STEPS * 8);
    const { data } = strip.getImageData(0, 0, RAMP_STEPS * 8, 1);
    const start = (i) => 4 * Math.min(i * 8, RAMP_STEPS * 8 - 1);
    return Array.from({ length: RAMP_STEPS + 1 }, (_, i) => hex(data.slice(start(i), start(i) + 3)));
  }

  function gradientRamp(node) {
    const stops = node?.querySelectorAll("stop") ?? [];
    if (!stops.length) return null;
    const ramp = sample((strip, length) => {
      const gradient = strip.createLinearGradient(0, 0, length, 0);
      for (const stop of stops) {
        const offset = Math.min(1, Math.max(0, stop.offset.baseVal));
        gradient.addColorStop(offset, getComputedStyle(stop).stopColor);
      }
      strip.fillStyle = gradient;
      strip.fillRect(0, 0, length, 1);
    });
    const step = (a, b) => (node[b]?.baseVal.value ?? 0) - (node[a]?.baseVal.value ?? 0);
    return step("x1", "x2") + step("y1", "y2") < 0 ? ramp.reverse() : ramp;
  }

  // A long, thin picture may be the bar of a colour legend.
  function imageRamp(node, m) {
    const { width, height } = node.getBBox();
    const wide = width > height;
    if (Math.max(width / height, height / width) < 4) return null;
    try {
      const ramp = sample((strip, length) => {
        if (!wide) strip.setTransform(0, 1, 1, 0, 0, 0);
        strip.drawImage(node, 0, 0, wide ? length : 1, wide ? 1 : length);
      });
      return (wide ? m.a + m.b : m.c + m.d) < 0 ? ramp.reverse() : ramp;
    } catch {
      return null;
    }
  }

  function ink(css, opacity) {
    if (css === "none") return null;
    const ramp = css.startsWith("url") ? gradientRamp(target(css)) : null;
    if (css.startsWith("url")) return [ramp?.[RAMP_STEPS / 2] ?? "#808080", opacity, ramp];
    const [rgb, alpha] = colour(css);
    return alpha * opacity > 0.004 ? [rgb, alpha * opacity, null] : null;
  }

  function rounded({ x, y, width: w, height: h }, rx, ry) {
    if (!rx || !ry) return `M${x},${y}h${w}v${h}h${-w}z`;
    const arc = (dx, dy) => `a${rx},${ry} 0 0 1 ${dx},${dy}`;
    const [across, down] = [w - 2 * rx, h - 2 * ry];
    return `M${x + rx},${y}h${across}${arc(rx, ry)}v${down}${arc(-rx, ry)}
      h${-across}${arc(-rx, -ry)}v${-down}${arc(rx, -ry)}z`;
  }

  // Where the dashes of a circle begin.
  function fromThreeOClock({ x, y, width, height }) {
    const half = (dx) => `a${width / 2},${height / 2} 0 0 1 ${dx},0`;
    return `M${x + width},${y + height / 2}${half(-width)}${half(width)}z`;
  }

  function outline(node, style) {
    const box = node.getBBox();
    const length = (name) => node[name].baseVal.value;
    switch (node.localName) {
      case "path":
        return node.getAttribute("d") ?? /"(.*)"/.exec(style.d)?.[1];
      case "line":
        return `M${length("x1")},${length("y1")}L${length("x2")},${length("y2")}`;
      case "polyline":
      case "polygon": {
        const points = Array.from(node.points, (p) => `${p.x},${p.y}`).join("L");
        return points && `M${points}${node.localName === "polygon" ? "z" : ""}`;
      }
      case "circle":
      case "ellipse":
        if (style.strokeDasharray !== "none") return box.width > 0 && fromThreeOClock(box);
        return box.width > 0 && rounded(box, box.width / 2, box.height / 2);
      default: {
        const [rx, ry] = [parseFloat(style.rx), parseFloat(style.ry)];
        const fit = (r, side) => Math.min(r || 0, side / 2);
        return rounded(box, fit(rx || ry, box.width), fit(ry || rx, box.height));
      }
    }
  }

  // Each piece of a text that starts on a baseline of its own is a line; a smaller one is a power.
  function letters(node, style) {
    const walker = document.createTreeWalker(node, NodeFilter.SHOW_TEXT);
    const count = node.getNumberOfChars();
    let [text, index, last] = ["", 0, null];
    while (walker.nextNode()) {
      const { data, parentNode } = walker.currentNode;
      const piece = data.replace(/[ \t\r\n]+/g, " ");
      if (parentNode.closest("title, desc") || (!piece.trim() && data.includes("\n"))) continue;
      const size = parseFloat(getComputedStyle(parentNode).fontSize);
      const opens = parentNode.firstChild === walker.currentNode && parentNode.getNumberOfChars?.();
      const { y } = opens
        ? parentNode.getStartPositionOfChar(0)
        : node.getStartPositionOfChar(Math.min(index, count - 1));
      if (last && size < last.size * 0.9 && y < last.y - 0.15 * last.size) text += "^";
      else if (last && y > last.y + 0.8 * size) text += " ";
      [text, index, last] = [text + piece, index + piece.length, { size, y }];
    }
    const first = getComputedStyle(node.querySelector("tspan") ?? node);
    const [start, end] = [node.getStartPositionOfChar(0), node.getEndPositionOfChar(count - 1)];
    const { x, y, width, height } = node.getBBox();
    return {
      text: text.replace(/ +/g, " ").trim(),
      box: [x, y, x + width, y + height],
      ends: [start.x, end.x],
      anchor: style.textAnchor,
      size: parseFloat(first.fontSize),
      font: first.fontFamily,
      bold: first.fontWeight >= 600,
      italic: first.fontStyle !== "normal",
      baseline: baselineOf(node, first),
    };
  }

  function baselineOf(node, style) {
    const cell = node.getExtentOfChar(0);
    canvas.font = `${style.fontWeight} 100px ${style.fontFamily}`;
    const { fontBoundingBoxAscent: up, fontBoundingBoxDescent: down } = canvas.measureText("x");
    const plain = ["auto", "alphabetic"].includes(style.dominantBaseline);
    return plain ? node.getStartPositionOfChar(0).y : cell.y + (cell.height * up) / (up + down);
  }

  function clipOf(node, style) {
    const shape = target(style.clipPath)?.firstElementChild;
    if (!shape?.getBBox) return null;
    const { x, y, width, height } = shape.getBBox();
    const m = matrixOf(node).multiply(shape.transform.baseVal.consolidate()?.matrix);
    const [a, b] = [m.transformPoint({ x, y }), m.transformPoint({ x: x + width, y: y + height })];
    return [Math.min(a.x, b.x), Math.min(a.y, b.y), Math.max(a.x, b.x), Math.max(a.y, b.y)];
  }

  // The copy that a <use> shows is out of reach, so a real one takes its place.
  function expand(use) {
    const source = target(use.href.baseVal);
    if (!source || source.contains(use)) return null;
    const [group, moved] = [0, 1].map(() => document.createElementNS(SVG, "g"));
    for (const { name, value } of use.attributes) {
      if (!/href$|^(x|y|id|on.*)$/.test(name)) group.setAttribute(name, value);
    }
    moved.setAttribute("transform", `translate(${use.x.baseVal.value},${use.y.baseVal.value})`);
    let copy = source.cloneNode(true);
    if (source.localName === "symbol") {
      const viewport = document.createElementNS(SVG, "svg");
      for (const name of ["viewBox", "width", "height", "overflow", "preserveAspectRatio"]) {
        const value = use.getAttribute(name) ?? source.getAttribute(name);
        if (value) viewport.setAttribute(name, value);
      }
      viewport.append(...copy.childNodes);
      copy = viewport;
    }
    copy.removeAttribute("id");
    group.__data__ = use.__data__;
    moved.append(copy);
    group.append(moved);
    use.after(group);
    return group;
  }

  function leaf(node, style, opacity, clip) {
    const m = matrixOf(node);
    const zoom = Math.sqrt(Math.abs(m.a * m.d - m.b * m.c));
    const width = parseFloat(style.strokeWidth);
    const item = {
      matrix: numbers(m),
      fill: node.localName === "line" ? null : ink(style.fill, opacity * style.fillOpacity),
      stroke: width > 0 ? ink(style.stroke, opacity * style.strokeOpacity) : null,
      datum: datumOf(node),
    };
    if (node.localName === "image") {
      const ramp = imageRamp(node, m);
      if (!ramp) return found.skipped.push("embedded pictures");
      Object.assign(item, { fill: [ramp[RAMP_STEPS / 2], 1, ramp], stroke: null });
    }
    if (!(item.fill || item.stroke) || !zoom) return;
    if (node.localName === "text") {
      if (node.getNumberOfChars()) found.items.push({ ...item, ...letters(node, style) });
      return;
    }
    const pen = style.vectorEffect === "non-scaling-stroke" ? 1 : zoom;
    const stated = node.pathLength?.baseVal;
    const unit = stated ? (pen * node.getTotalLength()) / stated : pen;
    const dash = (style.strokeDasharray.match(/[\d.]+/g) ?? []).map((length) => length * unit);
    item.dashOffset = parseFloat(style.strokeDashoffset) * unit || 0;
    const [d, cap] = [outline(node, style), style.strokeLinecap];
    if (d) found.items.push({ ...item, d, width: width * pen, dash, cap, clip });
  }

  function walk(node, opacity, clip, depth) {
    if (++visited > MOST_ELEMENTS || depth > 200) throw new Error("it has too many elements");
    if (node.localName === "use") node = expand(node);
    if (!(node instanceof SVGGraphicsElement) || /^(defs|symbol)$/.test(node.localName)) return;
    const style = getComputedStyle(node);
    opacity *= style.opacity;
    if (style.display === "none" || !opacity || !node.getScreenCTM()) return;
    clip = clipOf(node, style) ?? clip;
    if (node.localName === "foreignObject") found.skipped.push("embedded HTML");
    else if (node instanceof SVGGeometryElement || /^(text|image)$/.test(node.localName)) {
      if (style.visibility === "visible") leaf(node, style, opacity, clip);
    } else for (const child of [...node.children]) walk(child, opacity, clip, depth + 1);
  }

  for (let node = root; node && !found.background; node = node.parentElement) {
    found.background = ink(getComputedStyle(node).backgroundColor, 1)?.[0];
  }
  // Copies are made first, so that the page is laid out once.
  for (const use of [...root.querySelectorAll("use")].slice(0, MOST_ELEMENTS)) {
    if (use.closest("defs, symbol, clipPath, mask, marker, pattern")) continue;
    if (!target(use.href.baseVal)?.childElementCount && !use.id && expand(use)) use.remove();
  }
  walk(root, 1, null, 0);
  return found;
}
