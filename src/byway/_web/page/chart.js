// The route's profile: one bar for each link and inner node, as high as the detour that its failure forces.

class ProfileChart {
  constructor({ onChoose, onHover }) {
    Object.assign(this, { onChoose, onHover, bars: [] });
    $("bars").onkeydown = (event) => {
      const next = { ArrowRight: event.target.nextSibling, ArrowLeft: event.target.previousSibling }[event.key];
      if (next) (event.preventDefault(), next.focus());
    };
  }

  show(route, steps, intact) {
    $("profile").hidden = !steps.length;
    const extras = steps.map((step) => (step.distance === null ? null : step.distance - intact));
    const highest = extras.reduce((most, extra) => Math.max(most, extra), 0);
    const overview =
      `Extra ${quantity} if one link (light) or node (dark) of the intact route fails, from A to B: up to ${showLength(highest)}.` +
      (extras.includes(null) ? " Striped: cut off." : "");
    $("caption").textContent = overview;
    this.bars = extras.map((extra, place) => {
      const item =
        place % 2 ? { kind: "nodes", id: route.nodes[(place + 1) / 2] } : { kind: "links", id: route.links[place / 2] };
      const text = `Without ${titleOf(item)}: ${extra === null ? "cut off" : `+${showDistance(extra)}`}`;
      const point = (on) => () => {
        $("caption").textContent = on ? text : overview;
        this.onHover(on ? item : null);
      };
      const bar = element("i");
      bar.style.height = `${extra === null ? 100 : (92 * extra) / (highest || 1)}%`;
      const button = element(
        "button",
        {
          className: `${item.kind}${extra === null ? " cut" : ""}`,
          ariaLabel: text,
          tabIndex: place ? -1 : 0,
          onclick: () => this.onChoose(item),
          onpointerenter: point(true),
          onfocus: point(true),
          onpointerleave: point(false),
          onblur: point(false),
        },
        bar,
      );
      return [item, button];
    });
    $("bars").classList.toggle("many", steps.length > 150);
    $("bars").replaceChildren(...this.bars.map(([, button]) => button));
  }

  mark(failed) {
    for (const [item, button] of this.bars) button.ariaPressed = failed.some((failure) => sameItem(failure, item));
  }
}
