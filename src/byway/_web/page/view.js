// Pan and zoom, by mouse, touch and keyboard. The world is the unit square; `scale` is pixels per unit.

const LEAST_ZOOM = 0.5 * Math.min(Math.max(home[2] - home[0], home[3] - home[1]) || 1, 1);

class View {
  constructor(canvas, { onMove, onHover, onClick }) {
    Object.assign(this, { canvas, onMove, pointers: new Map(), zoom: 1, x: 0, y: 0, width: 1, height: 1 });
    canvas.addEventListener(
      "wheel",
      (event) => {
        event.preventDefault();
        this.zoomAt(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)), event.offsetX, event.offsetY);
      },
      { passive: false },
    );
    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId);
      this.travelled = this.pointers.size ? Infinity : 0;
      this.pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
    };
    canvas.onpointermove = (event) => (this.pointers.has(event.pointerId) ? this.drag(event) : onHover(event));
    canvas.onpointerleave = () => onHover(null);
    canvas.onpointercancel = (event) => this.pointers.delete(event.pointerId);
    canvas.onpointerup = (event) => this.pointers.delete(event.pointerId) && this.travelled < 5 && onClick(event);
    canvas.addEventListener("keydown", (event) => this.press(event));
    $("zoom-in").onclick = () => this.zoomAt(1.6);
    $("zoom-out").onclick = () => this.zoomAt(1 / 1.6);
    $("zoom-fit").onclick = () => this.fit();
  }

  get scale() {
    const [across, down] = [home[2] - home[0], home[3] - home[1]].map((size) => Math.max(size, isSmall ? 0.05 : 1e-6));
    return this.zoom * Math.max(Math.min((this.width - 130) / across, (this.height - 60) / down), 20);
  }

  // Screen position = world position * scale + offset.
  get transform() {
    const scale = this.scale;
    return { scale, left: this.width / 2 - this.x * scale, top: this.height / 2 - this.y * scale };
  }

  set(x, y, zoom) {
    Object.assign(this, {
      x: clamp(x, Math.min(home[0], -0.5), Math.max(home[2], 1.5)),
      y: clamp(y, Math.min(home[1], -0.5), Math.max(home[3], 1.5)),
      zoom: clamp(zoom, LEAST_ZOOM, 5000),
    });
    this.onMove();
  }

  fit() {
    this.set((home[0] + home[2]) / 2, (home[1] + home[3]) / 2, 1);
  }

  // Brings a box of the world into sight, at a scale of at least `wanted` if the box allows it.
  reveal([left, top, right, bottom], wanted) {
    const fitting = 0.8 * Math.min(this.width / (right - left), this.height / (bottom - top)),
      scale = Math.min(Math.max(this.scale, wanted), Math.max(fitting, Math.min(this.scale, this.scale / this.zoom)));
    const reach = [this.width, this.height].map((size) => (0.47 * size) / this.scale);
    const inSight =
      left > this.x - reach[0] && right < this.x + reach[0] && top > this.y - reach[1] && bottom < this.y + reach[1];
    if (scale > 1.01 * this.scale || !inSight)
      this.set((left + right) / 2, (top + bottom) / 2, (this.zoom * scale) / this.scale);
  }

  pan(right, down) {
    this.set(this.x - right / this.scale, this.y - down / this.scale, this.zoom);
  }

  zoomAt(factor, atX = this.width / 2, atY = this.height / 2) {
    const zoom = clamp(this.zoom * factor, LEAST_ZOOM, 5000);
    const shift = (1 - this.zoom / zoom) / this.scale;
    this.set(this.x + (atX - this.width / 2) * shift, this.y + (atY - this.height / 2) * shift, zoom);
  }

  drag(event) {
    const [x, y] = this.pointers.get(event.pointerId);
    const other = [...this.pointers].find(([id]) => id !== event.pointerId)?.[1];
    this.pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
    this.travelled += Math.hypot(event.offsetX - x, event.offsetY - y);
    if (!other) return this.pan(event.offsetX - x, event.offsetY - y);
    const apart = (fromX, fromY) => Math.hypot(fromX - other[0], fromY - other[1]) + 1;
    this.zoomAt(apart(event.offsetX, event.offsetY) / apart(x, y), ...other);
  }

  press(event) {
    const action = {
      ArrowLeft: () => this.pan(70, 0),
      ArrowRight: () => this.pan(-70, 0),
      ArrowUp: () => this.pan(0, 70),
      ArrowDown: () => this.pan(0, -70),
      "+": () => this.zoomAt(1.4),
      "=": () => this.zoomAt(1.4),
      "-": () => this.zoomAt(1 / 1.4),
      0: () => this.fit(),
    }[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  }
}
