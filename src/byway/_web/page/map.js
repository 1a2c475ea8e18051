// The map. The network is drawn once into a picture; while the view moves, that picture is only shifted
// and scaled, so gestures cost the same on any network. Routes and marks are drawn over it in every frame.

const PAPER = "#fbfaf7",
  INK = "#1b2430",
  DETOUR = "#b5179e";
const REDRAW_AFTER_MS = 90,
  MOST_LABELS = 70,
  FEW_LABELS = 12,
  ROOM_FOR_LABELS = 0.8;
const isSmall = counts.nodes + counts.links < 4000;

class NetworkMap {
  constructor(canvas, { onPick, describe }) {
    Object.assign(this, { canvas, describe, picture: element("canvas"), overlay: {}, selected: null, hovered: null });
    this.grades = { nodes: Array(counts.nodes).fill(0), links: Array(counts.links).fill(0) };
    this.labelOrder = [...network.labels.keys()];
    this.lanes = this.findLanes();
    this.typicalLength = this.findTypicalLength();
    this.view = new View(canvas, {
      onMove: () => this.moved(),
      onHover: (event) => this.hover(event),
      onClick: (event) => onPick(this.itemAt(event.offsetX, event.offsetY)),
    });
    new ResizeObserver(() => this.resize()).observe(canvas);
    this.resize();
  }

  span = (one, other) => Math.hypot(network.x[one] - network.x[other], network.y[one] - network.y[other]);

  // The median link, unless links are long and reach across a crowd: then a few times the gap between nodes.
  findTypicalLength() {
    const quartile = (values, which) => Float64Array.from(values).sort()[(values.length * which) >> 2];
    const lengths = network.tail.map((tail, link) => this.span(tail, network.head[link])).filter(Boolean);
    const middle = Math.max(...[network.x, network.y].map((values) => quartile(values, 3) - quartile(values, 1)));
    return Math.min(quartile(lengths, 2) ?? 1, (6 * middle) / Math.sqrt(counts.links) || 1);
  }

  // Links between the same two nodes lie side by side. A lane is counted across the link's own direction.
  findLanes() {
    const bundles = new Map(),
      lanes = new Float32Array(counts.links);
    network.tail.forEach((tail, link) => {
      const key = Math.min(tail, network.head[link]) * counts.nodes + Math.max(tail, network.head[link]);
      (bundles.get(key) ?? bundles.set(key, []).get(key)).push(link);
    });
    for (const bundle of bundles.values()) {
      const way = (link) => (network.tail[link] < network.head[link] ? 1 : -1);
      bundle.sort((one, other) => way(one) - way(other));
      bundle.forEach(
        (link, place) => (lanes[link] = way(link) * (place - (bundle.length - 1) / 2) * Math.min(1, 4 / bundle.length)),
      );
    }
    return lanes;
  }

  resize() {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    if (!width || !height) return;
    Object.assign(this.view, { width, height });
    for (const canvas of [this.canvas, this.picture]) {
      Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    }
    this.redraw();
  }

  setGrades(grades, harms) {
    this.grades = grades;
    this.labelOrder.sort(
      (one, other) => grades.nodes[other] - grades.nodes[one] || harms.cut_off[other] - harms.cut_off[one],
    );
    this.leading = new Set(this.labelOrder.slice(0, 60));
    this.redraw();
  }

  update(changes) {
    Object.assign(this, changes);
    this.requestPaint();
  }

  // Centres an item, close enough to tell it from its neighbours.
  reveal({ kind, id }) {
    const ends = kind === "nodes" ? [id, id] : [network.tail[id], network.head[id]];
    const [x, y] = [network.x, network.y].map((values) => (values[ends[0]] + values[ends[1]]) / 2);
    const { view } = this,
      closer = Math.max(14 / (this.typicalLength * view.scale), 1);
    const visible =
      Math.abs(x - view.x) * view.scale < view.width * 0.45 && Math.abs(y - view.y) * view.scale < view.height * 0.45;
    if (closer > 1.01 || !visible) view.set(x, y, view.zoom * closer);
  }

  moved() {
    $("tip").hidden = true;
    if (isSmall) this.drawn = null;
    this.requestPaint();
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      this.redraw();
      address.write({ view: [[this.view.x, this.view.y, this.view.zoom].map((value) => +value.toFixed(5)).join("_")] });
    }, REDRAW_AFTER_MS);
  }

  redraw() {
    this.drawn = null;
    this.requestPaint();
  }

  requestPaint() {
    this.frame ??= requestAnimationFrame(() => {
      this.frame = null;
      this.paint();
    });
  }

  // From 0.25 where a large network's links are tiny on screen, to 1 where there is room for full-size marks.
  roominess = ({ scale }) => Math.min(Math.max((this.typicalLength * scale) / 30, isSmall ? 0.55 : 0.25), 1);
  point = (node, { scale, left, top }) => [network.x[node] * scale + left, network.y[node] * scale + top];

  segment(link, transform) {
    const [x1, y1] = this.point(network.tail[link], transform),
      [x2, y2] = this.point(network.head[link], transform);
    const room = this.roominess(transform);
    const aside = room < 0.45 ? 0 : (4.2 * room * this.lanes[link]) / (Math.hypot(x2 - x1, y2 - y1) || 1);
    const right = (y1 - y2) * aside,
      down = (x2 - x1) * aside;
    return [x1 + right, y1 + down, x2 + right, y2 + down];
  }

  onScreen = (x1, y1, x2 = x1, y2 = y1) =>
    Math.max(x1, x2) > -9 &&
    Math.min(x1, x2) < this.view.width + 9 &&
    Math.max(y1, y2) > -9 &&
    Math.min(y1, y2) < this.view.height + 9;

  begin(canvas) {
    const pen = canvas.getContext("2d");
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    pen.clearRect(0, 0, this.view.width, this.view.height);
    return Object.assign(pen, { lineCap: "round", lineJoin: "round", textBaseline: "middle" });
  }

  drawPicture() {
    const pen = this.begin(this.picture),
      transform = (this.drawn = this.view.transform),
      room = this.roominess(transform);
    const lines = COLOURS.map(() => new Path2D()),
      marks = COLOURS.map(() => new Path2D());
    for (let link = 0; link < counts.links; link++) {
      const [x1, y1, x2, y2] = this.segment(link, transform),
        path = lines[this.grades.links[link]];
      if (this.onScreen(x1, y1, x2, y2)) (path.moveTo(x1, y1), path.lineTo(x2, y2));
    }
    // From afar, a city's thousands of dead ends would bury its main roads, so they go under them.
    const isFar = room < 0.4,
      order = isFar ? [0, 1, 2, CRITICAL, 3, 4, 5] : [...COLOURS.keys()];
    for (const grade of order) {
      const width = grade === CRITICAL ? 2.6 * room : Math.max((1.4 + 0.5 * grade) * room, 0.45 + 0.07 * grade * grade);
      stroke(pen, lines[grade], COLOURS[grade], width, grade === CRITICAL && !isFar ? [4, 5] : []);
    }
    for (let node = 0; node < counts.nodes; node++) {
      const [x, y] = this.point(node, transform),
        grade = this.grades.nodes[node],
        radius = Math.max((3.4 + 0.55 * grade) * room, grade === CRITICAL ? 3.2 : 0);
      if (!this.onScreen(x, y) || (isFar && (grade < 4 || (grade === CRITICAL && !this.leading.has(node))))) continue;
      const path = marks[grade];
      path.moveTo(x + radius, y);
      if (grade !== CRITICAL) path.arc(x, y, radius, 0, 2 * Math.PI);
      else
        for (const [right, down] of [
          [0, 1],
          [-1, 0],
          [0, -1],
          [1, 0],
        ])
          path.lineTo(x + right * radius, y + down * radius);
    }
    marks.forEach((path, grade) => {
      if (!isFar) stroke(pen, path, PAPER, 2.5 * room);
      pen.fillStyle = COLOURS[grade];
      pen.fill(path);
    });
    const visible = isFar ? [] : this.labelOrder.filter((node) => this.onScreen(...this.point(node, transform)));
    this.labelled = visible.slice(0, room < ROOM_FOR_LABELS ? FEW_LABELS : 400);
  }

  paint() {
    if (!this.drawn) this.drawPicture();
    const pen = this.begin(this.canvas),
      transform = this.view.transform,
      ratio = transform.scale / this.drawn.scale;
    const { intact, detour, ends = [], failed = [] } = this.overlay;
    pen.globalAlpha = intact ? 0.42 : 1;
    pen.drawImage(
      this.picture,
      transform.left - this.drawn.left * ratio,
      transform.top - this.drawn.top * ratio,
      this.view.width * ratio,
      this.view.height * ratio,
    );
    pen.globalAlpha = 1;
    const trace = (nodes) => {
      const path = new Path2D();
      for (const node of nodes) path.lineTo(...this.point(node, transform));
      return path;
    };
    if (detour) (stroke(pen, trace(detour.nodes), PAPER, 8), stroke(pen, trace(detour.nodes), DETOUR, 5));
    if (intact) stroke(pen, trace(intact.nodes), INK, 3.6, [0.1, 6]);
    for (const item of [this.selected, this.hovered]) if (item) this.drawHalo(pen, item, transform);
    for (const item of failed) this.drawCross(pen, item, transform);
    ends.forEach((node, end) => node !== null && this.drawEnd(pen, "AB"[end], this.point(node, transform)));
    const wanted = [...ends, ...[...failed, this.selected].map((item) => (item?.kind === "nodes" ? item.id : null))];
    this.drawLabels(
      pen,
      wanted.filter((node) => node !== null),
      transform,
    );
  }

  drawHalo(pen, { kind, id }, transform) {
    const path = new Path2D();
    if (kind === "nodes") {
      path.arc(...this.point(id, transform), 11, 0, 2 * Math.PI);
      return stroke(pen, path, DETOUR, 2.5);
    }
    const [x1, y1, x2, y2] = this.segment(id, transform);
    (path.moveTo(x1, y1), path.lineTo(x2, y2));
    stroke(pen, path, `${DETOUR}66`, 12);
  }

  drawCross(pen, { kind, id }, transform) {
    const [x1, y1, x2 = x1, y2 = y1] = kind === "nodes" ? this.point(id, transform) : this.segment(id, transform);
    const path = new Path2D(`M${(x1 + x2) / 2 - 6} ${(y1 + y2) / 2 - 6}l12 12m0 -12l-12 12`);
    (stroke(pen, path, PAPER, 8), stroke(pen, path, COLOURS[CRITICAL], 3.5));
  }

  drawEnd(pen, letter, [x, y]) {
    const path = new Path2D();
    path.arc(x, y, 10, 0, 2 * Math.PI);
    stroke(pen, path, PAPER, 3);
    Object.assign(pen, { fillStyle: INK }).fill(path);
    Object.assign(pen, { fillStyle: "#fff", font: "bold 12px system-ui, sans-serif", textAlign: "center" }).fillText(
      letter,
      x,
      y + 1,
    );
  }

  // Labels are placed in order of importance, and one that would overlap an earlier one is left out.
  drawLabels(pen, wanted, transform) {
    const boxes = [],
      { intact, detour } = this.overlay;
    const routes = this.roominess(transform) < ROOM_FOR_LABELS ? [] : [detour, intact];
    const onRoutes = routes.flatMap((route) => route?.nodes ?? []);
    for (const node of new Set([...wanted, ...onRoutes, ...this.labelled])) {
      const important = wanted.includes(node),
        text = shortName(node).slice(0, 40),
        [x, y] = this.point(node, transform);
      Object.assign(pen, { font: `${important ? "600 13" : 11}px system-ui, sans-serif`, textAlign: "left" });
      const width = pen.measureText(text).width,
        gap = important ? 14 : 9;
      const left = [x + gap, x - gap - width].find(
        (at) =>
          at > 0 &&
          at + width < this.view.width &&
          !boxes.some(([l, r, v]) => at < r && at + width > l && Math.abs(v - y) < 13),
      );
      if (left === undefined) continue;
      Object.assign(pen, { strokeStyle: PAPER, lineWidth: 3.5, fillStyle: important ? INK : "#46505e" }).setLineDash(
        [],
      );
      (pen.strokeText(text, left, y), pen.fillText(text, left, y));
      if (boxes.push([Math.min(left, x - 6) - 3, Math.max(left + width, x + 6) + 3, y]) >= MOST_LABELS) break;
    }
  }

  // The node under the pointer, or else the link. Of links that lie together, one on a drawn route wins.
  itemAt(x, y) {
    const transform = this.view.transform,
      onRoute = new Set([this.overlay.intact, this.overlay.detour].flatMap((route) => route?.links ?? []));
    let best = null,
      nearest = this.overlay.nodesOnly ? 24 : 2 + 9 * this.roominess(transform);
    for (let id = 0; id < counts.nodes; id++) {
      const [nodeX, nodeY] = this.point(id, transform),
        away = Math.hypot(nodeX - x, nodeY - y);
      if (away < nearest) [best, nearest] = [{ kind: "nodes", id }, away];
    }
    if (best || this.overlay.nodesOnly) return best;
    nearest = 7;
    for (let id = 0; id < counts.links; id++) {
      const [x1, y1, x2, y2] = this.segment(id, transform),
        right = x2 - x1,
        down = y2 - y1;
      const along = Math.min(Math.max(((x - x1) * right + (y - y1) * down) / (right * right + down * down || 1), 0), 1);
      const away = Math.hypot(x1 + along * right - x, y1 + along * down - y) - (onRoute.has(id) ? 5 : 0);
      if (away < nearest) [best, nearest] = [{ kind: "links", id }, away];
    }
    return best;
  }

  hover(event) {
    const item = event && this.itemAt(event.offsetX, event.offsetY),
      tip = $("tip");
    this.canvas.classList.toggle("over", Boolean(item));
    if (!sameItem(item, this.hovered)) this.update({ hovered: item });
    tip.hidden = !item;
    if (!item) return;
    tip.replaceChildren(element("b", {}, titleOf(item)), this.describe(item));
    tip.style.left = `${Math.max(Math.min(event.offsetX + 14, this.view.width - tip.offsetWidth - 6), 0)}px`;
    tip.style.top = `${event.offsetY + (event.offsetY + tip.offsetHeight + 24 > this.view.height ? -tip.offsetHeight - 14 : 18)}px`;
  }
}

function stroke(pen, path, strokeStyle, lineWidth, dashes = []) {
  Object.assign(pen, { strokeStyle, lineWidth }).setLineDash(dashes);
  pen.stroke(path);
}
