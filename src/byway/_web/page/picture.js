// The network in one "look": {styles, links, marks, areas, tags}. `links` holds each link's place in `styles`, and
// later styles lie on top. Each of `marks` is {kind, styles, grades, fame}, the same for nodes or points.
//
// A line's style is {colour, width, least, dashes, fame}, and fame helps to a label. A mark's is
// {colour, radius, least, shape}. Sizes shrink with the room down to `least`; from afar, a mark with none is left out.
// In any style, a LAN is a bar and a no-transit node has a ring.

const PAPER = "#fbfaf7",
  INK = "#1b2430",
  DETOUR = "#b5179e",
  WATER = "#3fa7d6";
const HIDDEN = 255,
  BAR = 15,
  CROWD = 6000;
const isFar = (transform) => roominess(transform) < (isStreetMap ? 0.9 : 0.4);

function stroke(pen, path, strokeStyle, lineWidth, dashes = []) {
  Object.assign(pen, { strokeStyle, lineWidth }).setLineDash(dashes);
  pen.stroke(path);
}

function fill(pen, path, fillStyle) {
  Object.assign(pen, { fillStyle }).fill(path);
}

function beginDrawing(canvas, { width, height }) {
  const pen = canvas.getContext("2d");
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, width, height);
  return Object.assign(pen, { lineCap: "round", lineJoin: "round", textBaseline: "middle" });
}

class Picture {
  canvas = element("canvas");

  // Afterwards `links` and `marks` hold what is in sight.
  draw(look, view) {
    const transform = (this.transform = view.transform),
      pen = beginDrawing(this.canvas, view);
    const box = [...toWorld(-9, -9, transform), ...toWorld(view.width + 9, view.height + 9, transform)];
    for (const area of look.areas) this.drawArea(pen, area);
    this.links = linksWithin(...box);
    this.drawLinks(pen, look, view);
    this.marks = look.marks.map((marks) => ({ kind: marks.kind, ids: this.drawMarks(pen, marks, box) }));
  }

  drawArea(pen, { first, x, y }) {
    const path = new Path2D();
    for (let ring = 0; ring + 1 < first.length; ring++) {
      for (let at = first[ring]; at < first[ring + 1]; at++)
        path[at === first[ring] ? "moveTo" : "lineTo"](...toScreen(x[at], y[at], this.transform));
    }
    fill(pen, path, `${WATER}44`);
    stroke(pen, path, `${WATER}88`, 0.7);
  }

  drawLinks(pen, { styles, links }, view) {
    const { transform } = this,
      room = roominess(transform),
      layers = styles.map(() => []);
    for (const link of this.links) layers[links[link]].push(link);
    const thinning = clamp(Math.sqrt((4 * CROWD) / this.links.length), 0.3, 1); // or all would merge into one blot
    const raster = this.links.length > CROWD && new Raster(view.width, view.height);
    styles.forEach(({ colour, width, least, dashes }, grade) => {
      const lineWidth = Math.max(width * room, least * (least < 1.65 ? thinning : 1));
      if (!layers[grade].length) return;
      if (raster) raster.add(layers[grade], transform, colour, lineWidth);
      else stroke(pen, pathOf(layers[grade], transform), colour, lineWidth, room < 0.6 && !isSmall ? [] : dashes);
    });
    if (raster) raster.drawOn(pen);
  }

  drawMarks(pen, { kind, styles, grades }, [left, top, right, bottom]) {
    const { transform } = this,
      room = roominess(transform),
      far = isFar(transform);
    const paths = styles.map(() => new Path2D()),
      bars = styles.map(() => new Path2D()),
      rings = new Path2D(),
      taken = styles.map(() => new Set()),
      ids = [];
    for (let id = 0; id < grades.length; id++) {
      const style = styles[grades[id]];
      if (!style || (far && !style.least)) continue;
      const [worldX, worldY] = placeOf({ kind, id });
      if (worldX < left || worldX > right || worldY < top || worldY > bottom) continue;
      const [x, y] = toScreen(worldX, worldY, transform),
        cell = 8192 * (y >> 1) + (x >> 1);
      if (ids.length > CROWD && taken[grades[id]].has(cell)) continue;
      taken[grades[id]].add(cell);
      ids.push(id);
      const radius = Math.max(style.radius * room, style.least ?? 0),
        isBar = kind === "nodes" && isLan(id);
      if (isBar) barOf(id, transform).forEach((end, at) => bars[grades[id]][at ? "lineTo" : "moveTo"](...end));
      if (!isBar || style.shape) addMark(paths[grades[id]], style.shape, x, y, radius);
      if (kind === "nodes" && !far && isNoTransit(id)) addMark(rings, "dot", x, y, radius + 3.5 * room);
    }
    (fill(pen, rings, PAPER), stroke(pen, rings, INK, 1.4 * room));
    bars.forEach((bar, grade) => {
      stroke(pen, bar, PAPER, 8.5 * room);
      stroke(pen, bar, styles[grade].colour, 6 * room);
    });
    paths.forEach((path, grade) => {
      if (!far || styles[grade].least > 3) stroke(pen, path, PAPER, Math.max(2.5 * room, 1.5));
      fill(pen, path, styles[grade].colour);
    });
    return ids;
  }
}

// The two ends of a LAN's bar on the screen.
function barOf(node, transform) {
  const [x, y] = toScreen(network.x[node], network.y[node], transform),
    half = BAR * roominess(transform) ** 2;
  return [-half, half].map((right) => [x + right, y]);
}

function addMark(path, shape, x, y, radius) {
  if (shape === "square" || radius < 1.3) return path.rect(x - radius, y - radius, 2 * radius, 2 * radius);
  path.moveTo(x + radius, y);
  if (shape !== "diamond") return path.arc(x, y, radius, 0, 2 * Math.PI);
  for (const [right, down] of [
    [0, 1],
    [-1, 0],
    [0, -1],
    [1, 0],
  ])
    path.lineTo(x + right * radius, y + down * radius);
}
