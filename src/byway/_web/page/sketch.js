// Drawing an area, corner by corner. The map can still be dragged and zoomed meanwhile.

class Sketch {
  // `onEnd` gets the corners in the nodes' coordinates, or null if the user gave up.
  constructor(map, onEnd) {
    Object.assign(this, { map, onEnd, corners: [], pointer: null, listening: new AbortController() });
    const options = { signal: this.listening.signal };
    addEventListener("keydown", (event) => this.press(event), options);
    map.canvas.classList.add("drawing");
    map.canvas.focus({ preventScroll: true });
    map.update({ sketch: this, hovered: null });
    $("tip").hidden = true;
  }

  point(event) {
    this.pointer = event && [event.offsetX, event.offsetY];
    this.map.update({});
  }

  // A click on the first corner ends it, and so does the second half of a double click.
  click({ offsetX: x, offsetY: y }) {
    const { transform } = this.map.view,
      isAt = (corner) =>
        corner && Math.hypot(...toScreen(...corner, transform).map((value, axis) => value - [x, y][axis])) < 8;
    if (!isAt(this.corners[0]) && !isAt(this.corners.at(-1))) this.corners.push(toWorld(x, y, transform));
    else if (this.corners.length >= 3) this.end(true);
    this.map.update({});
  }

  press(event) {
    const { width, height } = this.map.view;
    const action = {
      Escape: () => this.end(false),
      Enter: () => this.end(true),
      Backspace: () => this.corners.pop(),
      " ": () => this.click({ offsetX: width / 2, offsetY: height / 2 }),
    }[event.key];
    if (!action || (event.target !== this.map.canvas && event.key !== "Escape")) return;
    event.preventDefault();
    action();
    this.map.update({});
  }

  end(isKept) {
    this.listening.abort();
    this.map.canvas.classList.remove("drawing");
    this.map.update({ sketch: null });
    const corners = this.corners.map((corner) => toCoordinates(corner).map((value) => Number(value.toPrecision(9))));
    this.onEnd(isKept && corners.length >= 3 ? corners : null);
  }

  draw(pen, transform) {
    const { width, height } = this.map.view,
      corners = this.corners.map((corner) => toScreen(...corner, transform));
    const outline = new Path2D(),
      dots = new Path2D(this.pointer ? "" : `M${width / 2 - 8} ${height / 2}h16m-8 -8v16`);
    for (const corner of [...corners, this.pointer ?? [width / 2, height / 2]]) outline.lineTo(...corner);
    for (const corner of corners) addMark(dots, "dot", ...corner, 4);
    outline.closePath();
    (fill(pen, outline, `${WATER}44`), stroke(pen, outline, RAMP[4], 1.5));
    (fill(pen, dots, PAPER), stroke(pen, dots, RAMP[4], 1.5));
  }
}

// A drawn area, in the form of those that come from files.
function outlineOf(corners) {
  const ring = [...corners, corners[0]].map(fromCoordinates);
  return { first: [0, ring.length], x: ring.map(([x]) => x), y: ring.map(([, y]) => y) };
}
