// The map. The network is drawn once into a picture; while the view moves, that picture is only shifted
// and scaled, so gestures cost the same on any network. Routes and marks are drawn over it in every frame.

const REDRAW_AFTER_MS = 120;

class NetworkMap {
  constructor(canvas, { onPick, describe }) {
    Object.assign(this, { canvas, describe, picture: new Picture(), isStale: true });
    Object.assign(this, {
      trip: {},
      failed: [],
      found: [],
      selected: null,
      hovered: null,
      sketch: null,
      nodesOnly: false,
    });
    this.view = new View(canvas, {
      onMove: () => this.moved(),
      onHover: (event) => (this.sketch ? this.sketch.point(event) : this.hover(event)),
      onClick: (event) => (this.sketch ? this.sketch.click(event) : onPick(this.itemAt(event.offsetX, event.offsetY))),
    });
    new ResizeObserver(() => this.resize()).observe(canvas);
  }

  // A resized canvas is blank, so it is painted at once and not in the next frame.
  resize() {
    const { clientWidth: width, clientHeight: height } = this.canvas,
      size = `${[width, height, devicePixelRatio]}`;
    if (!width || !height || !this.look || size === this.size) return;
    Object.assign(this.view, { width, height });
    for (const canvas of [this.canvas, this.picture.canvas]) {
      Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    }
    Object.assign(this, { size, isStale: true }).paint();
  }

  setLook(look) {
    this.update({ look, isStale: true });
  }

  update(changes) {
    Object.assign(this, changes);
    this.frame ??= requestAnimationFrame(() => {
      this.frame = null;
      this.paint();
    });
  }

  // Brings items into sight, close enough to tell them from their neighbours.
  reveal(...items) {
    if (items.length) this.view.reveal(boxAround(items), (isStreetMap ? 30 : 14) / typicalLength);
  }

  moved() {
    $("tip").hidden = true;
    this.update({ isStale: this.isStale || isSmall });
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      const { view, picture } = this;
      if (JSON.stringify(view.transform) !== JSON.stringify(picture.transform)) this.update({ isStale: true });
      address.write({ view: [[view.x, view.y, view.zoom].map((value) => +value.toFixed(6)).join("_")] });
    }, REDRAW_AFTER_MS);
  }

  paint() {
    const { view, picture, look } = this,
      { transform } = view;
    if (!this.size) return;
    if (this.isStale) {
      picture.draw(look, view);
      Object.assign(this, { labels: chooseLabels(look, picture), isStale: false });
    }
    const pen = beginDrawing(this.canvas, view),
      ratio = transform.scale / picture.transform.scale;
    const { intact, detour, ends = [] } = this.trip,
      corner = [transform.left - picture.transform.left * ratio, transform.top - picture.transform.top * ratio];
    pen.globalAlpha = intact ? (look.areas.length || look.tags ? 0.75 : 0.42) : 1;
    pen.drawImage(picture.canvas, ...corner, view.width * ratio, view.height * ratio);
    pen.globalAlpha = 1;
    const closedByChanges = pathOf(network.closed, transform);
    (stroke(pen, closedByChanges, PAPER, 4), stroke(pen, closedByChanges, CLOSED, 2));
    stroke(pen, pathOf(this.found, transform), "#ffc400aa", 7);
    if (detour)
      for (const line of [
        [PAPER, 8],
        [DETOUR, 5],
      ])
        stroke(pen, pathOf(detour.links, transform, false), ...line);
    if (intact) stroke(pen, routePath(intact, transform), INK, 3.6, [0.1, 6]);
    for (const item of [this.selected, this.hovered]) if (item) this.drawHalo(pen, item, transform);
    for (const item of this.failed) this.drawCross(pen, item, transform);
    ends.forEach(
      (id, end) => id !== null && this.drawEnd(pen, "AB"[end], screenPlace({ kind: "nodes", id }, transform)),
    );
    this.sketch?.draw(pen, transform);
    const avoided = picture.marks
      .filter(({ kind, ids }) => (kind === "facilities" || (kind === "nodes" && !isStreetMap)) && ids.length <= 200)
      .flatMap(({ kind, ids }) => ids.map((id) => ({ kind, id })));
    drawLabels(pen, [...this.ownLabels(transform), ...this.labels], view, avoided);
    showScale(view);
  }

  // Of what the user has chosen, and of the nodes on the routes.
  ownLabels(transform) {
    const { intact, detour, ends = [] } = this.trip,
      node = (id) => ({ kind: "nodes", id });
    const chosen = [...ends.filter((id) => id !== null).map(node), ...this.failed, this.selected];
    const routes = isStreetMap || roominess(transform) < ROOM_FOR_LABELS ? [] : [detour, intact];
    return [
      ...chosen.filter((item) => item && (isStreetMap || item.kind !== "links")).map((item) => labelFor(item, true)),
      ...routes.flatMap((route) => route?.nodes ?? []).map((id) => labelFor(node(id))),
    ];
  }

  drawHalo(pen, item, transform) {
    const links = linksOf(item),
      path = pathOf(links, transform);
    if (links.length) stroke(pen, path, `${DETOUR}66`, 12);
    const [left, top, right, bottom] = boxAround([item]);
    if (Math.hypot(right - left, bottom - top) * transform.scale > 12) return;
    const ring = new Path2D();
    ring.arc(...screenPlace(item, transform), 11, 0, 2 * Math.PI);
    stroke(pen, ring, DETOUR, 2.5);
  }

  drawCross(pen, item, transform) {
    if (item.kind === "streets") return stroke(pen, pathOf(linksOf(item), transform), CLOSED, 3.5);
    const [x, y] = screenPlace(item, transform),
      path = new Path2D(`M${x - 6} ${y - 6}l12 12m0 -12l-12 12`);
    (stroke(pen, path, PAPER, 8), stroke(pen, path, CLOSED, 3.5));
  }

  drawEnd(pen, letter, [x, y]) {
    const path = new Path2D();
    path.arc(x, y, 10, 0, 2 * Math.PI);
    (stroke(pen, path, PAPER, 3), fill(pen, path, INK));
    Object.assign(pen, { fillStyle: "#fff", font: "bold 12px system-ui, sans-serif", textAlign: "center" });
    pen.fillText(letter, x, y + 1);
  }

  // The mark under the pointer, or else the link. Of links that lie together, one on a drawn route wins.
  itemAt(x, y) {
    const { transform } = this.view,
      place = toWorld(x, y, transform);
    const within = (pixels, [item, away]) => (away * transform.scale < pixels ? item : null);
    if (this.nodesOnly) return within(isSmall ? 24 : 60, closest("nodes", network.x.keys(), place));
    const reach = isStreetMap ? 6 : 2 + 9 * roominess(transform);
    const marked = this.picture.marks
      .map(({ kind, ids }) => within(reach, closest(kind, ids, place)))
      .findLast(Boolean);
    if (marked) return marked;
    const lans = network.isLan ? this.picture.marks.find(({ kind }) => kind === "nodes").ids.filter(isLan) : [];
    const lan = lans.find((id) => distanceToLine(x, y, barOf(id, transform)) < 5);
    if (lan !== undefined) return { kind: "nodes", id: lan };
    const onRoute = new Set([this.trip.intact, this.trip.detour].flatMap((route) => route?.links ?? []));
    let best = null,
      nearest = 7;
    const widest = isSmall ? 64 : 20; // a lane's way from its link's box, in pixels
    const near = (side) => toWorld(x + side * widest, y + side * widest, transform);
    for (const id of linksWithin(...near(-1), ...near(1))) {
      const bonus = onRoute.has(id) && !fansOut(id) ? 5 : isFar(transform) ? this.look.styles[this.look.links[id]].least : 0;
      const away = distanceToLine(x, y, lineOf(id, transform, true)) - bonus;
      if (away < nearest) [best, nearest] = [{ kind: "links", id }, away];
    }
    return best;
  }

  hover(event) {
    const item = event && this.size && this.itemAt(event.offsetX, event.offsetY),
      tip = $("tip");
    this.canvas.classList.toggle("over", Boolean(item));
    if (!sameItem(item, this.hovered)) this.update({ hovered: item });
    tip.hidden = !item;
    if (!item) return;
    tip.replaceChildren(element("b", {}, headingOf(item)), this.describe(item));
    tip.style.left = `${Math.max(Math.min(event.offsetX + 14, this.view.width - tip.offsetWidth - 6), 0)}px`;
    tip.style.top = `${event.offsetY + (event.offsetY + tip.offsetHeight + 24 > this.view.height ? -tip.offsetHeight - 14 : 18)}px`;
  }
}

const screenPlace = (item, transform) =>
  item.kind === "links" ? middleOf(lineOf(item.id, transform, true)) : toScreen(...placeOf(item), transform);

// In one piece, so that its dots are evenly spaced.
function routePath({ nodes, links }, transform) {
  const path = new Path2D();
  links.forEach((link, step) => {
    const line = lineOf(link, transform, fansOut(link));
    for (const point of network.tail[link] === nodes[step] ? line : line.reverse()) path.lineTo(...point);
  });
  return path;
}
