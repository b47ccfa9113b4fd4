// The geometry of dragging a frame, in its own pixels.
// A grip's `follow(start, node)` gives a function from where the pointer is to a change.

const LEAST_SIDE = 8;
const LEAST_SWEEP = 2;
const ROUND_ANGLE = 15;
const MAGNETISM = 3;
const SIDES = [
  ["left", "", "right"],
  ["top", "", "bottom"],
];

const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

/** A frame whose place or size is encoded is the data's to move. */
const isFree = ({ kind, properties }, axis) =>
  kind === "group" ||
  ![
    ["x", "width"],
    ["y", "height"],
  ][axis].some((name) => properties[name]?.encoded);

const travel = (start, point, node) =>
  [point.x - start.x, point.y - start.y].map((distance, axis) =>
    isFree(node, axis) ? distance : 0,
  );

export const MOVE = {
  follow: (start, node) => (point) => ({ move: travel(start, point, node) }),
};

/** A move across the picture, in the pixels of a space that may be turned or scaled. */
export function moveWithin(space, move) {
  const { x, y } = new DOMMatrix(space)
    .inverse()
    .transformPoint(new DOMPoint(...move));
  return [x, y];
}

function onRing({ width, height }, angle, radius) {
  const turn = (angle * Math.PI) / 180;
  return {
    x: width / 2 + radius * Math.sin(turn),
    y: height / 2 - radius * Math.cos(turn),
  };
}

function toRing({ width, height }, { x, y }) {
  const [right, up] = [x - width / 2, height / 2 - y];
  return {
    angle: (Math.atan2(right, up) * 180) / Math.PI,
    radius: Math.hypot(right, up),
  };
}

export function outlineOf(frame, { move = [0, 0], grow = [0, 0], ...ring }) {
  const [[x, y], width, height] = [
    move,
    frame.width + grow[0],
    frame.height + grow[1],
  ];
  if (!frame.ring) return `M${x},${y}h${width}v${height}h${-width}z`;
  const {
    angles: [from, to],
    radii,
  } = { ...frame.ring, ...ring };
  const enlarged =
    Math.min(width, height) / Math.min(frame.width, frame.height);
  const edge = (radius) =>
    Array.from({ length: 121 }, (_, step) => {
      const point = onRing(
        { width, height },
        from + ((to - from) * step) / 120,
        radius * enlarged,
      );
      return `${x + point.x},${y + point.y}`;
    });
  return `M${[...edge(radii[1]), ...edge(radii[0]).reverse()].join("L")}z`;
}

/** `pixel` is the length of one of the screen's. */
export function gripsOf(node, frame, pixel) {
  const box = node.kind === "frame" ? boxGrips(node, frame) : [];
  return frame.ring
    ? [
        ...box,
        ...[0, 1].flatMap((end) => [
          radiusGrip(frame, end),
          angleGrip(frame, end, pixel),
        ]),
      ]
    : box;
}

function boxGrips(node, { width, height, ring }) {
  const ways = [-1, 0, 1].flatMap((across) =>
    [-1, 0, 1].map((down) => [across, down]),
  );
  const isUseful = (way) =>
    (ring ? way.every(Boolean) : way.some(Boolean)) &&
    way.every((sign, axis) => !sign || isFree(node, axis));
  return ways.filter(isUseful).map((way) => ({
    name: `${SIDES[1][way[1] + 1]} ${SIDES[0][way[0] + 1]}`.trim(),
    kind: "side",
    cursor: `${["n", "", "s"][way[1] + 1]}${["w", "", "e"][way[0] + 1]}-resize`,
    x: ((way[0] + 1) * width) / 2,
    y: ((way[1] + 1) * height) / 2,
    follow: (start) => (point) => {
      const grow = travel(start, point, node).map((distance, axis) =>
        Math.max(
          distance * way[axis],
          Math.min(0, LEAST_SIDE - [width, height][axis]),
        ),
      );
      return {
        grow,
        move: grow.map((more, axis) => (way[axis] < 0 ? -more : 0)),
      };
    },
  }));
}

function radiusGrip(frame, end) {
  const {
    angles: [from, to],
    radii,
  } = frame.ring;
  return {
    name: end ? "outer radius" : "inner radius",
    kind: "radius",
    cursor: "grab",
    ...onRing(frame, from + ((to - from) * (end + 1)) / 3, radii[end]),
    follow: () => (point) => {
      const limits = end ? [radii[0], Infinity] : [0, radii[1]];
      return {
        radii: radii.with(end, clamp(toRing(frame, point).radius, ...limits)),
      };
    },
  };
}

function angleGrip(frame, end, pixel) {
  const { angles, radii } = frame.ring;
  const middle = Math.max((radii[0] + radii[1]) / 2, 16 * pixel);
  const inwards = Math.sign(angles[1 - end] - angles[end]) || (end ? -1 : 1);
  // A little inside the sweep, as the two ends of a full ring coincide.
  const inset = (inwards * 6 * pixel * 180) / (Math.PI * middle);
  const limits = [LEAST_SWEEP, 360]
    .map((sweep) => angles[1 - end] - inwards * sweep)
    .sort((a, b) => a - b);
  return {
    name: end ? "end angle" : "start angle",
    kind: "angle",
    cursor: "grab",
    ...onRing(frame, angles[end] + inset, middle),
    follow() {
      let angle = angles[end];
      return (point) => {
        const turn = toRing(frame, point).angle - angle;
        angle += turn - 360 * Math.round(turn / 360);
        const round = ROUND_ANGLE * Math.round(angle / ROUND_ANGLE);
        const snapped =
          Math.abs(round - angle) < MAGNETISM ? round : Math.round(angle);
        return { angles: angles.with(end, clamp(snapped, ...limits)) };
      };
    },
  };
}
