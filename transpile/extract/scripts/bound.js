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

  return (node) => {
    const chain = [];
    for (let holder = node; holder && holder !== root; holder = holder.parentNode) {
      if (holder.__axis) return null;
      const datum = holder.__data__;
      if (datum !== undefined && datum !== null && datum !== chain.at(-1)) chain.push(datum);
    }
    if (!chain.length) return null;
    const [own, ...outer] = chain;
    if (!ids.has(own)) ids.set(own, ids.size);
    const most = /^(path|poly)/.test(node.localName) ? MOST_POINTS : 2;
    return { id: ids.get(own), own: plain(own, 6, most), outer: outer.map((d) => plain(d, 2, 2)) };
  };
}
