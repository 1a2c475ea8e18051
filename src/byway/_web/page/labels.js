// Words on the map. A label is {text, place} in the world, with `strong`, a `margin` beside a wide mark, and
// `angle` or `centred` if it lies on a link.

const MOST_LABELS = 70,
  FEW_LABELS = 12,
  ROOM_FOR_LABELS = 0.8,
  CELL = 7;

const labelFor = (item, strong = false) => ({
  text: item.kind === "nodes" ? shortName(item.id) : nameOf(item),
  place: placeOf(item),
  strong,
  margin: item.kind !== "nodes" ? 0 : isLan(item.id) ? BAR - 2 : isNoTransit(item.id) ? 4 : 0,
});

// What a picture should name, in order of importance.
function chooseLabels(look, picture) {
  const { transform } = picture,
    most = roominess(transform) < ROOM_FOR_LABELS ? FEW_LABELS : 400;
  const labels = (look.tags ?? []).map(({ item, text }) => ({
    text,
    place: toWorld(...screenPlace(item, transform), transform),
    strong: true,
    centred: true,
  }));
  for (const { kind, ids } of picture.marks.toReversed()) {
    const { grades, fame = (id) => grades[id] } = look.marks.find((marks) => marks.kind === kind);
    const isNamed = kind === "nodes" ? !isStreetMap && !isFar(transform) : kind === "facilities" && !isFar(transform);
    const named = !isNamed ? [] : ids.filter((id) => kind === "nodes" || facilities.names?.[id]);
    const degree = (id) => (kind === "nodes" ? linksAt(id).length : 0);
    named.sort((one, other) => fame(other) - fame(one) || degree(other) - degree(one));
    labels.push(...named.slice(0, most).map((id) => labelFor({ kind, id })));
  }
  return isStreetMap && streets ? [...labels, ...streetLabels(look, picture)] : labels;
}

// One label for each street in sight, on its longest link: level from afar, and along the street from close by.
function streetLabels(look, { links, transform }) {
  const best = new Map(),
    isClose = roominess(transform) > 0.45;
  for (const link of links) {
    const street = streets.of[link];
    if (!street || streets.texts[street].includes(" / ")) continue;
    const length = Math.hypot(boxes[4 * link + 2] - boxes[4 * link], boxes[4 * link + 3] - boxes[4 * link + 1]);
    const entry = best.get(street) ?? best.set(street, { link, length, score: 0 }).get(street);
    if (length > entry.length) Object.assign(entry, { link, length });
    if (!isFerry(link)) entry.score += Math.min(length, 8 * typicalLength) * (look.styles[look.links[link]].fame ?? 1);
  }
  const chosen = [...best.values()].filter(({ score }) => score).sort((one, other) => other.score - one.score);
  return chosen.slice(0, isClose ? 200 : FEW_LABELS).map(({ link }) => {
    const line = lineOf(link, transform),
      [[x1, y1], [x2, y2]] = [line[0], line.at(-1)];
    const angle = isClose ? Math.atan((y2 - y1) / (x2 - x1)) || 0 : 0;
    return { text: streetOf(link), place: placeOf({ kind: "links", id: link }), angle };
  });
}

// A label that would overlap an earlier one or one of the `marks`, or leave the map, is left out.
function drawLabels(pen, labels, { width, height, transform }, marks) {
  const cellAt = (x, y) => 4096 * Math.floor(y / CELL) + Math.floor(x / CELL);
  const marked = new Set(marks.map((item) => cellAt(...screenPlace(item, transform)))),
    taken = new Set(),
    drawn = new Set();
  const cellsUnder = (x, y, angle, length) =>
    range(Math.ceil(length / CELL) + 2).flatMap((step) => {
      const along = step * CELL - length / 2 - CELL / 2,
        [atX, atY] = [x + along * Math.cos(angle), y + along * Math.sin(angle)];
      if (atX < -CELL || atX > width + CELL || atY < 6 || atY > height - 6) return [null];
      const [right, down] = [-6.5 * Math.sin(angle), 6.5 * Math.cos(angle)];
      return [-1, 0, 1].map((side) => cellAt(atX + side * right, atY + side * down));
    });
  for (const { text: whole, place, strong, angle, centred, margin = 0 } of labels) {
    const text = whole.length > 44 ? `${whole.slice(0, 42)}…` : whole,
      [x, y] = toScreen(...place, transform);
    if (x < 0 || x > width || y < 0 || y > height || drawn.has(`${place}`)) continue;
    Object.assign(pen, { font: `${strong ? "600 13" : 11}px system-ui, sans-serif`, textAlign: "center" });
    const length = pen.measureText(text).width,
      beside = length / 2 + margin + (strong ? 14 : facilities ? 12 : 9);
    const offsets =
      angle !== undefined
        ? [[0, -8]]
        : centred
          ? [[0, 0]]
          : [
              [beside, 0],
              [-beside, 0],
              [0, -15],
              [0, 15],
            ];
    const cellsAt = ([right, down]) => cellsUnder(x + right, y + down, angle ?? 0, length);
    const isFree = (cell) =>
      cell !== null && !taken.has(cell) && (strong || !marked.has(cell) || cell === cellAt(x, y));
    const offset = offsets.find((each) => cellsAt(each).every(isFree));
    if (!offset) continue;
    for (const cell of cellsAt(offset)) taken.add(cell);
    pen.save();
    pen.translate(x + offset[0], y);
    pen.rotate(angle ?? 0);
    Object.assign(pen, { strokeStyle: PAPER, lineWidth: 3.5, fillStyle: strong ? INK : "#39424f" }).setLineDash([]);
    for (const how of ["strokeText", "fillText"]) pen[how](text, 0, offset[1]);
    pen.restore();
    if (drawn.add(`${place}`).size >= MOST_LABELS) break;
  }
}

// A round length, true at the latitude of the map's middle.
function showScale({ scale, x, y }) {
  $("scale").hidden = !frame?.geographic;
  if ($("scale").hidden) return;
  const latitude = clamp(toCoordinates([x, y])[1], -89, 89),
    metres = (METRES_PER_DEGREE * frame.unit[0] * Math.cos((latitude * Math.PI) / 180)) / scale;
  const power = 10 ** Math.floor(Math.log10(130 * metres)),
    length = power * [5, 2, 1].find((factor) => factor * power <= 130.001 * metres);
  $("scale").textContent = length >= 1000 ? `${wholly(length / 1000)} km` : `${closely(length)} m`;
  $("scale").style.width = `${length / metres}px`;
}
