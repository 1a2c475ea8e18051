// Where things lie. The world is the unit square, and a transform {scale, left, top} takes it to the screen.

const { bends, frame } = network;
const METRES_PER_DEGREE = 111195;
const isSmall = counts.nodes + counts.links < 4000;
const toScreen = (x, y, { scale, left, top }) => [x * scale + left, y * scale + top];
const toWorld = (x, y, { scale, left, top }) => [(x - left) / scale, (y - top) / scale];
const toCoordinates = (point) => point.map((value, axis) => frame.origin[axis] + frame.unit[axis] * value);
const fromCoordinates = (point) => point.map((value, axis) => (value - frame.origin[axis]) / frame.unit[axis]);

// Calls `visit` with each point of a link, from its tail to its head.
function walk(link, visit) {
  visit(network.x[network.tail[link]], network.y[network.tail[link]]);
  if (bends) for (let at = bends.first[link]; at < bends.first[link + 1]; at++) visit(bends.x[at], bends.y[at]);
  visit(network.x[network.head[link]], network.y[network.head[link]]);
}

// Left, top, right and bottom of each link.
const boxes = new Float32Array(4 * counts.links);
for (let link = 0, at = 0; link < counts.links; link++, at += 4) {
  boxes[at] = boxes[at + 1] = Infinity;
  boxes[at + 2] = boxes[at + 3] = -Infinity;
  walk(link, (x, y) => {
    boxes[at] = Math.min(boxes[at], x);
    boxes[at + 1] = Math.min(boxes[at + 1], y);
    boxes[at + 2] = Math.max(boxes[at + 2], x);
    boxes[at + 3] = Math.max(boxes[at + 3], y);
  });
}

function linksWithin(left, top, right, bottom) {
  const found = [];
  for (let link = 0, at = 0; link < counts.links; link++, at += 4) {
    if (boxes[at] <= right && boxes[at + 2] >= left && boxes[at + 1] <= bottom && boxes[at + 3] >= top)
      found.push(link);
  }
  return found;
}

const linksOf = ({ kind, id }) => (kind === "links" ? [id] : kind === "streets" ? linksOfStreet(id) : []);

// A node's or a point's place, or the middle of a link.
function placeOf(item) {
  const { kind, id } = item;
  if (kind === "nodes") return [network.x[id], network.y[id]];
  if (content[kind])
    return content[kind].x
      ? [content[kind].x[id], content[kind].y[id]]
      : placeOf({ kind: "nodes", id: content[kind].nodes[id] });
  const links = linksOf(item);
  return middleOf(lineOf(links[links.length >> 1], { scale: 1, left: 0, top: 0 }));
}

function middleOf(line) {
  const steps = line.slice(1).map(([x, y], index) => Math.hypot(x - line[index][0], y - line[index][1]));
  let rest = steps.reduce((sum, step) => sum + step) / 2,
    index = 0;
  while (index < steps.length - 1 && rest > steps[index]) rest -= steps[index++];
  return line[index].map((value, axis) => value + (line[index + 1][axis] - value) * (rest / steps[index] || 0));
}

function boxAround(items) {
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  const add = (x, y) =>
    box.splice(0, 4, Math.min(box[0], x), Math.min(box[1], y), Math.max(box[2], x), Math.max(box[3], y));
  for (const item of items) {
    const links = linksOf(item);
    if (!links.length) add(...placeOf(item));
    for (const link of links) walk(link, add);
  }
  return box;
}

const sortedAxes = [network.x, network.y].map((values) => values.slice().sort());
const quantile = (sorted, share) => sorted[Math.round(share * (sorted.length - 1))] ?? 0;

// What "Fit" shows: all points and nodes, unless a few far ones, such as a ferry's other port, would dwarf the rest.
const home = (() => {
  const trimmed = (share) => [share, 1 - share].flatMap((each) => sortedAxes.map((axis) => quantile(axis, each)));
  const size = ([left, top, right, bottom]) => Math.max(right - left, bottom - top);
  const [all, most] = [trimmed(0), trimmed(0.002)],
    margin = 0.04 * size(most);
  const box =
    isSmall || size(most) > 0.7 * size(all) ? all : most.map((edge, side) => edge + (side < 2 ? -margin : margin));
  const points = [origins, facilities].filter((each) => each?.x);
  return box.map((edge, side) =>
    points.reduce(
      (most, each) => each["xy"[side % 2]].reduce((one, other) => Math[side < 2 ? "min" : "max"](one, other), most),
      edge,
    ),
  );
})();

// The median link, unless links are long and reach across a crowd: then a few times the gap between nodes.
const typicalLength = (() => {
  const lengths = [];
  for (let link = 0; link < counts.links; link += 1 + (counts.links >> 14)) {
    const length = Math.hypot(boxes[4 * link + 2] - boxes[4 * link], boxes[4 * link + 3] - boxes[4 * link + 1]);
    if (length) lengths.push(length);
  }
  const middle = Math.max(...sortedAxes.map((axis) => quantile(axis, 0.75) - quantile(axis, 0.25)));
  return Math.min(quantile(Float64Array.from(lengths).sort(), 0.5) || 1, (6 * middle) / Math.sqrt(counts.links) || 1);
})();

// From 0.25 where a large network's links are tiny on screen, to 1 where there is room for full-size marks.
const roominess = ({ scale }) => clamp((typicalLength * scale) / 30, isSmall ? 0.55 : 0.25, 1);

const fansOut = (link) => isSmall && !bends && bundleOf(link).isParallel;

// Without shapes, links between the same two nodes lie side by side. A lane is counted across the link's own direction.
const lanes = new Float32Array(counts.links).fill(NaN);
function laneOf(link) {
  if (Number.isNaN(lanes[link])) {
    const way = (each) => (network.tail[each] < network.head[each] ? 1 : -1);
    const bundle = bundleOf(link).links.toSorted((one, other) => way(one) - way(other));
    bundle.forEach(
      (each, place) => (lanes[each] = way(each) * (place - (bundle.length - 1) / 2) * Math.min(1, 8 / bundle.length)),
    );
  }
  return lanes[link];
}

// A link's points on the screen. Parallel links of a small network fan out from their ends, so that each can be clicked.
function lineOf(link, transform, inLane = false) {
  const line = [],
    room = roominess(transform);
  walk(link, (x, y) => line.push(toScreen(x, y, transform)));
  if (!inLane || bends || room < 0.45) return line;
  const [[x1, y1], [x2, y2]] = line,
    length = Math.hypot(x2 - x1, y2 - y1) || 1,
    fans = fansOut(link);
  const aside = (laneOf(link) * (fans ? clamp(length / 8, 4.2 * room, 14) : 4.2 * room)) / length;
  const at = (share) => [x1 + (x2 - x1) * share + (y1 - y2) * aside, y1 + (y2 - y1) * share + (x2 - x1) * aside];
  return fans ? [line[0], at(0.2), at(0.8), line[1]] : [at(0), at(1)];
}

function pathOf(links, transform, inLanes = true) {
  const path = new Path2D();
  for (const link of links)
    lineOf(link, transform, inLanes || fansOut(link)).forEach(([x, y], at) => (at ? path.lineTo(x, y) : path.moveTo(x, y)));
  return path;
}

function distanceToLine(x, y, line) {
  let nearest = Infinity;
  for (let at = 1; at < line.length; at++) {
    const [x1, y1] = line[at - 1],
      right = line[at][0] - x1,
      down = line[at][1] - y1;
    const along = clamp(((x - x1) * right + (y - y1) * down) / (right * right + down * down || 1), 0, 1);
    nearest = Math.min(nearest, Math.hypot(x1 + along * right - x, y1 + along * down - y));
  }
  return nearest;
}

// Of the nodes or points with these ids, the closest to a place in the world, and how far it is.
function closest(kind, ids, [x, y]) {
  const { x: xs, y: ys, nodes } = kind === "nodes" ? network : content[kind];
  let best = null,
    nearest = Infinity;
  for (const id of ids) {
    const squared = xs
      ? (xs[id] - x) ** 2 + (ys[id] - y) ** 2
      : (network.x[nodes[id]] - x) ** 2 + (network.y[nodes[id]] - y) ** 2;
    if (squared < nearest) ((best = id), (nearest = squared));
  }
  return [best === null ? null : { kind, id: best }, Math.sqrt(nearest)];
}
