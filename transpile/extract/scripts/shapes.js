// Lists what an <svg> element paints, with styles and transforms resolved by the browser.
(root, datumOf = () => null) => {
  const MOST_ELEMENTS = 200000;
  const RAMP_STEPS = 32;
  const FAINT = 0.012;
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

  function stopsOf(node, depth = 0) {
    const own = [...(node?.querySelectorAll("stop") ?? [])];
    return own.length || !node?.href || depth > 8 ? own : stopsOf(target(node.href.baseVal), depth + 1);
  }

  function gradientRamp(node, stops) {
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

  // A gradient counts as its mean colour, and a pattern as a thin coat of its main one.
  function servedInk(server, opacity) {
    const stops = stopsOf(server);
    if (stops.length) {
      const ramp = gradientRamp(server, stops);
      const alphas = stops.map(getComputedStyle).map((s) => s.stopOpacity * colour(s.stopColor)[1]);
      const mean = (values) => values.reduce((a, b) => a + b) / values.length;
      const part = (i) => Math.round(mean(ramp.map((c) => parseInt(c.slice(i, i + 2), 16))));
      return mean(alphas) * opacity > FAINT ? [hex([1, 3, 5].map(part)), mean(alphas) * opacity, ramp] : null;
    }
    const tile = (server?.width?.baseVal.value ?? 0) * (server?.height?.baseVal.value ?? 0);
    const coats = [...(server?.querySelectorAll("rect, path, circle, line, polygon") ?? [])].flatMap((part) => {
      const { fill, stroke, strokeWidth } = getComputedStyle(part);
      const { width, height } = part.getBBox();
      const areas = [width * height, part.getTotalLength() * parseFloat(strokeWidth)];
      return [fill, stroke].map((css, i) => css.startsWith("rgb") && ink(css, tile > 1 ? Math.min(areas[i] / tile, i ? 0.65 : 1) : 0.5));
    });
    const [main] = coats.filter((coat) => coat && coat[0] !== "#ffffff").sort((a, b) => b[1] - a[1]);
    if (main) return main[1] > 0.05 ? [main[0], main[1] * opacity, null] : null;
    return server?.querySelector("image") ? ["#808080", opacity, null] : null;
  }

  function ink(css, opacity) {
    if (css === "none") return null;
    if (css.startsWith("url")) return servedInk(target(css), opacity);
    const [rgb, alpha] = colour(css);
    return alpha * opacity > FAINT ? [rgb, alpha * opacity, null] : null;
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

  function spansOf(node) {
    const walker = document.createTreeWalker(node, NodeFilter.SHOW_TEXT);
    const spans = [];
    while (walker.nextNode()) {
      const { data, parentNode: element } = walker.currentNode;
      const count = element.getNumberOfChars?.();
      const words = data.replace(/\u200b/g, "").replace(/\s+/g, " ");
      const style = getComputedStyle(element);
      if (!count || !words.trim() || style.visibility !== "visible") continue;
      const [start, end] = [element.getStartPositionOfChar(0), element.getEndPositionOfChar(count - 1)];
      spans.push({ element, words, style, start, end, size: parseFloat(style.fontSize) });
    }
    // A halo is the same words drawn first, with a stroke.
    const half = spans.length / 2;
    const isHalo = (span, i) => span.style.stroke !== "none" && span.words === spans[half + i].words;
    return spans.length % 2 === 0 && spans.slice(0, half).every(isHalo) ? spans.slice(half) : spans;
  }

  // A span on a lower baseline starts a line, in another size a paragraph; a raised one is a power.
  function paragraphsOf(node) {
    const paragraphs = [];
    let last = null;
    for (const span of spansOf(node)) {
      const { size, start, words } = span;
      const breaks = last && start.y > last.start.y + 0.7 * size && start.x < last.end.x;
      if (!last || (breaks && Math.abs(size / paragraphs.at(-1).spans[0].size - 1) > 0.1))
        paragraphs.push({ spans: [], lines: [""] });
      else if (breaks) paragraphs.at(-1).lines.push("");
      const { spans, lines } = paragraphs.at(-1);
      const goesOn = spans.length && !breaks;
      const raised = goesOn && size < last.size * 0.9 && start.y < last.start.y - 0.15 * last.size;
      const apart = goesOn && start.x > last.end.x + 0.25 * size;
      lines[lines.length - 1] += (raised ? "^" : apart ? " " : "") + words;
      spans.push(Object.assign(span, { line: lines.length }));
      last = span;
    }
    return paragraphs;
  }

  function letters({ spans, lines }, opacity) {
    const { start, element } = spans[0];
    const { style, size } = spans.reduce((a, b) => (b.words.length > a.words.length ? b : a));
    const boxes = spans.map((span) => span.element.getBBox());
    const [lefts, rights] = [boxes.map((b) => b.x), boxes.map((b) => b.x + b.width)];
    const [tops, bottoms] = [boxes.map((b) => b.y), boxes.map((b) => b.y + b.height)];
    const strength = opacity * (style.fontWeight < 400 ? 0.6 : 1);
    const tidy = lines.map((line) => line.replace(/ +/g, " ").trim());
    return {
      text: tidy.join(" "),
      lines: tidy,
      box: [Math.min(...lefts), Math.min(...tops), Math.max(...rights), Math.max(...bottoms)],
      ends: [start.x, spans.findLast((span) => span.line === 1).end.x],
      anchor: spans[0].style.textAnchor,
      size,
      font: style.fontFamily,
      bold: style.fontWeight >= 600,
      italic: style.fontStyle !== "normal",
      baseline: baselineOf(element, style),
      fill: ink(style.fill, strength * style.fillOpacity) ?? ink(style.stroke, opacity * style.strokeOpacity),
    };
  }

  function baselineOf(node, style) {
    const cell = node.getExtentOfChar(0);
    canvas.font = `${style.fontWeight} 100px ${style.fontFamily}`;
    const { fontBoundingBoxAscent: up, fontBoundingBoxDescent: down } = canvas.measureText("x");
    const levels = [style.dominantBaseline, getComputedStyle(node.closest("text")).alignmentBaseline];
    const plain = levels.every((level) => ["auto", "alphabetic", "baseline"].includes(level));
    return plain ? node.getStartPositionOfChar(0).y : cell.y + (cell.height * up) / (up + down);
  }

  function clipOf(node, style, outer) {
    const child = target(style.clipPath)?.firstElementChild;
    const shape = child?.href ? target(child.href.baseVal) : child;
    if (!(shape instanceof SVGGeometryElement) || target(style.clipPath).clipPathUnits?.baseVal === 2) return outer;
    const { x, y, width, height } = shape.getBBox();
    let m = matrixOf(node);
    for (const part of new Set([child, shape])) m = m.multiply(part.transform.baseVal.consolidate()?.matrix);
    const [a, b] = [m.transformPoint({ x, y }), m.transformPoint({ x: x + width, y: y + height })];
    const box = [Math.min(a.x, b.x), Math.min(a.y, b.y), Math.max(a.x, b.x), Math.max(a.y, b.y)];
    const within = box.map((edge, i) => (i < 2 ? Math.max : Math.min)(edge, outer?.box[i] ?? edge));
    return { box: within, d: outline(shape, getComputedStyle(shape)), matrix: numbers(m) };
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
    if (node.localName === "text" && zoom) {
      const written = paragraphsOf(node).map((paragraph) => ({ ...item, ...letters(paragraph, opacity) }));
      return found.items.push(...written.filter((one) => one.fill));
    }
    if (!(item.fill || item.stroke) || !zoom) return;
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
    clip = clipOf(node, style, clip);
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
  // Only an element can say where its letters are.
  for (const parent of root.querySelectorAll("text:has(*), text :has(*), text a")) {
    for (const child of [...parent.childNodes].filter((node) => node instanceof Text && node.data.trim())) {
      const span = document.createElementNS(SVG, "tspan");
      child.replaceWith(span);
      span.append(child);
    }
  }
  walk(root, 1, null, 0);
  return found;
}
