// Makes a function that gives the data which D3 has bound to a node and to its ancestors, as JSON.
(root) => {
  const MOST_POINTS = 50000;
  const MOST_MEMBERS = 200;
  const ids = new Map();

  // Lists and maps keep their named properties, as a stack's `key` and a bin's `x0`.
  function plain(value, depth, most) {
    if (value instanceof Date) return isFinite(value) ? { date: +value } : null;
    if (typeof value === "number") return isFinite(value) ? value : null;
    if (typeof value === "string" || typeof value === "boolean") return value;
    if (!value || typeof value !== "object" || value instanceof Node || !depth) return null;
    const listed = Array.isArray(value) || ArrayBuffer.isView(value);
    const inner = (part) => plain(part, depth - 1, listed && value.length > 2 ? 8 : most);
    const pairs = value instanceof Map ? [...value] : Object.entries(value);
    const named = (listed ? pairs.slice(value.length) : pairs)
      .filter(([key]) => !["parent", "children", "sourceLinks", "targetLinks"].includes(key))
      .slice(0, MOST_MEMBERS);
    const fields = named.map(([key, part]) => [String(key), inner(part)]);
    if (!listed) return { fields };
    return { fields, length: value.length, items: Array.from(value.slice(0, most), inner) };
  }

  // An axis keeps its scale, and each tick its value.
  function partOfAxis(axis, node) {
    if (!ids.has(axis)) ids.set(axis, ids.size);
    const tick = node.closest(".tick");
    if (!tick || tick.parentNode !== axis) return { axis: ids.get(axis) };
    const value = tick.__data__;
    const output = axis.__axis(value);
    if (!isFinite(output)) return { axis: ids.get(axis) };
    const frame = root.getBoundingClientRect();
    const placed = (x, y) => {
      const point = new DOMPoint(x, y).matrixTransform(axis.getScreenCTM());
      return [point.x - frame.x, point.y - frame.y];
    };
    const between = +value + (value instanceof Date ? 1 : 1e-7 * (Math.abs(value) || 1));
    return {
      axis: ids.get(axis),
      tick: plain(value, 1, 0),
      output,
      at: placed(output, output),
      origin: placed(0, 0),
      upright: /^translate\(0[, ]/.test(tick.getAttribute("transform")),
      discrete: typeof value === "string" || !isFinite(axis.__axis(between)),
    };
  }

  return (node) => {
    const chain = [];
    for (let holder = node; holder && holder !== root; holder = holder.parentNode) {
      if (holder.__axis) return partOfAxis(holder, node);
      const datum = holder.__data__;
      if (datum !== undefined && datum !== null && datum !== chain.at(-1)) chain.push(datum);
    }
    const isPath = /^(path|poly)/.test(node.localName);
    // What is appended to a chart inherits its whole table.
    if (!chain.length || (chain[0] === root.__data__ && !isPath)) return null;
    const [own, ...outer] = chain;
    if (!ids.has(own)) ids.set(own, ids.size);
    return {
      id: ids.get(own),
      element: node.localName,
      own: plain(own, 6, isPath ? MOST_POINTS : 4),
      outer: outer.map((d) => plain(d, 2, 2)),
    };
  };
}
