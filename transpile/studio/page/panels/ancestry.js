// Finds the block of an earlier spec that a present one came from. Paths shift as blocks come and go.

import { lineage, state } from "../core/store.js";

const LEAST_LIKENESS = 0.4;

/** What is written in the block and in those inside it. */
function traits({ path }, nodes) {
  const inside = nodes.filter((node) => `${node.path}/`.startsWith(`${path}/`));
  const written = ({ kind, subject, name, description, properties }) => [
    ...[subject, name, description].filter(Boolean),
    ...Object.entries(properties).map(
      ([key, { value }]) => `${kind} ${key} ${value}`,
    ),
  ];
  return new Set(inside.flatMap(written));
}

function likeness(a, b) {
  const shared = [...a].filter((trait) => b.has(trait)).length;
  return shared / (a.size + b.size - shared || 1);
}

export function ancestor(path, earlier) {
  let found = { path: null };
  for (const node of lineage(path).reverse()) {
    const siblings = (nodes, parent) =>
      nodes.filter(
        (other) => other.parent === parent && other.kind === node.kind,
      );
    const [then, now] = [
      siblings(earlier, found.path),
      siblings(state.nodes, node.parent),
    ];
    const own = traits(node, state.nodes);
    const inPlace = then.length === now.length ? then[now.indexOf(node)] : null;
    const scores = then.map((other) =>
      Math.max(
        likeness(own, traits(other, earlier)),
        other === inPlace ? LEAST_LIKENESS : 0,
      ),
    );
    const best = Math.max(LEAST_LIKENESS, ...scores);
    const likest = then.filter((_, place) => scores[place] === best);
    found = likest.includes(inPlace) ? inPlace : likest[0];
    if (!found) return null;
  }
  return found;
}
