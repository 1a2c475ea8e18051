// The live panel: two ends, some failures and areas, and the server's answers.

const FIELDS = ["source", "target", "fail"];
const HINTS = {
  source: "Click a node on the map to start from.",
  target: "Click a node on the map to go to.",
  fail: "Click a node, a link or a bar to fail it; click again to restore it.",
  area: "Click each corner; double-click or Enter to finish, Esc to give up. By keyboard, Space puts a corner at the cross.",
};

class WhatIf {
  // `onScenario` gets what the closures do, or null if there are none, and the outlines of the areas.
  constructor(map, { onScenario, onArea }) {
    Object.assign(this, { map, onScenario, ends: [null, null], failed: [], areas: [], reopen: false, asked: 0 });
    this.chart = new ProfileChart({
      onChoose: (item) => this.toggle(item),
      onHover: (hovered) => map.update({ hovered }),
    });
    $("whatif").hidden = false;
    for (const field of FIELDS) {
      const suggest = () =>
        $("choices").replaceChildren(...suggestions($(field).value).map((value) => element("option", { value })));
      $(field).onfocus = () => (this.arm(field), $(field).select(), suggest());
      $(field).oninput = suggest;
      $(field).onchange = () => this.enter(field);
    }
    if (isStreetMap && streets) for (const field of FIELDS) $(field).placeholder = "Street, or click";
    $("draw").hidden = !frame;
    $("draw").onclick = () => (map.sketch ? map.sketch.end(true) : this.drawArea(onArea));
    $("spare").onchange = () => this.refresh();
  }

  restore(state) {
    const given = [state.get("source"), state.get("target")];
    const failed = [
      ...state.getAll("without_node").map((label) => nodeItem(nodeByLabel().get(label))),
      ...state.getAll("without_link").map((id) => itemCalled(`link ${id}`)),
      ...state
        .getAll("without_street")
        .map((name) => streets?.texts.indexOf(name) > 0 && { kind: "streets", id: streets.texts.indexOf(name) }),
    ];
    const areas = state
      .getAll("without_area")
      .map((text) => text.split("*").map((corner) => corner.split("_").map(parseFloat)));
    this.ends = given.map((label) => nodeByLabel().get(label) ?? null);
    this.failed = failed.filter((item) => item?.id !== undefined);
    this.areas = areas.filter(
      (ring) =>
        frame && ring.length >= 3 && ring.every((corner) => corner.length === 2 && corner.every(Number.isFinite)),
    );
    this.reopen = state.has("reopen");
    $("spare").checked = state.has("spare_bridges") ? state.get("spare_bridges") === "true" : content.spareBridges;
    const lost =
      this.failed.length + this.areas.length < failed.length + areas.length ||
      given.some((label, end) => label !== null && this.ends[end] === null);
    this.refresh(lost ? "This address names something that the network does not have; it was left out." : "");
  }

  // Which field the next click on the map fills. Left out, it is the first empty end, or with `failsFirst` a failure.
  arm(
    field = FIELDS[
      this.ends.includes(null) && !(this.failsFirst && this.ends[0] === null) ? this.ends.indexOf(null) : 2
    ],
  ) {
    this.armed = field;
    for (const each of FIELDS) $(each).classList.toggle("armed", each === field);
    $("hint").textContent = HINTS[field];
    this.map.nodesOnly = field !== "fail";
  }

  drawArea(onArea) {
    this.arm("area");
    $("draw").ariaPressed = "true";
    new Sketch(this.map, (corners) => {
      $("draw").ariaPressed = "false";
      if (corners) (this.areas.push(corners), onArea());
      this.refresh();
    });
  }

  enter(field) {
    const text = $(field).value;
    let item = text ? itemCalled(text) : null;
    if (item?.kind === "streets" && field !== "fail") {
      const { x, y } = this.map.view;
      [item] = closest(
        "nodes",
        linksOf(item).flatMap((link) => endsOf(link)),
        [x, y],
      );
    }
    if (text && (!item || (field !== "fail" && item.kind !== "nodes")))
      return this.complain(
        `No single node${isStreetMap ? " or street" : ""} is called “${text}”; pick one from the list.`,
      );
    if (field === "fail") $(field).value = "";
    this.put(field, item);
    if (item) this.map.reveal(...(field === "fail" ? [item] : this.ends.filter((id) => id !== null).map(nodeItem)));
  }

  pick(item) {
    this.put(this.armed, content[item.kind] ? nodeItem(content[item.kind].nodes[item.id]) : item);
  }

  put(field, item) {
    if (field === "fail") return item && this.toggle(item);
    this.ends[FIELDS.indexOf(field)] = item?.id ?? null;
    this.refresh();
  }

  toggle({ kind, id }) {
    const others = this.failed.filter((failure) => !sameItem(failure, { kind, id }));
    this.fail(others.length < this.failed.length ? others : [...others, { kind, id }]);
  }

  fail(items) {
    this.failed = items;
    this.refresh();
    if (this.ends[0] === null) this.arm("fail");
  }

  complain(message) {
    Object.assign($("problem"), { hidden: !message, textContent: message });
  }

  refresh(notice = "") {
    const { ends, failed, areas, reopen } = this,
      of = (kind) => failed.filter((item) => item.kind === kind).map(({ id }) => id);
    const [source, target] = ends.map((node) => (node === null ? [] : [network.labels[node]]));
    const nodes = of("nodes").map((id) => network.labels[id]),
      spare = $("spare").checked;
    address.write({
      source,
      target,
      without_node: nodes,
      without_link: of("links"),
      without_street: of("streets").map((id) => streets.texts[id]),
      without_area: areas.map((ring) => ring.map((corner) => corner.join("_")).join("*")),
      spare_bridges: spare === content.spareBridges ? [] : [spare],
      reopen: reopen ? [true] : [],
    });
    ends.forEach((id, end) => ($(FIELDS[end]).value = id === null ? "" : titleOf(nodeItem(id))));
    this.showChips();
    this.arm();
    this.complain(notice);
    this.map.update({ failed, trip: { ...this.map.trip, ends: [...ends] } });
    const closing = {
      without_node: nodes,
      without_link: failed.flatMap(linksOf),
      without_area: [...areas],
      ...(areas.length && network.hasBridges ? { spare_bridges: spare } : {}),
      reopen,
    };
    const isClosed = failed.length + areas.length > 0 || Boolean(content.given && !reopen);
    this.askForTrip(ends.includes(null) ? null : { source: source[0], target: target[0] }, closing, isClosed);
    this.wanted = isClosed ? closing : null;
    this.askForScenario();
  }

  showChips() {
    const chip = (title, onclick, isOpen = false) =>
      element(
        "li",
        {},
        element(
          "button",
          { ariaLabel: `${isOpen ? "Close" : "Restore"} ${title}`, className: isOpen ? "open" : "", onclick },
          `${title} ${isOpen ? "+" : "×"}`,
        ),
      );
    const chipOf = (item) =>
      chip(item.kind === "streets" ? `${nameOf(item)} (${counted(linksOf(item).length, "link")})` : headingOf(item), () =>
        this.toggle(item),
      );
    $("failures").replaceChildren(
      ...(content.given
        ? [chip(content.given.title, () => ((this.reopen = !this.reopen), this.refresh()), this.reopen)]
        : []),
      ...this.areas.map((_, index) => chip(`Area ${index + 1}`, () => (this.areas.splice(index, 1), this.refresh()))),
      ...this.failed.map(chipOf),
    );
    $("spare").parentElement.hidden = !network.hasBridges || !this.areas.length;
  }

  async askForTrip(ends, closing, isClosed) {
    const turn = ++this.asked;
    if (!ends) return this.present(null, null);
    try {
      const known = this.profiled === `${this.ends}` && this.profile;
      const answers = await Promise.all([known || ask("profile", ends), ask("route", { ...ends, ...closing })]);
      if (turn === this.asked) this.present(...answers, isClosed);
    } catch (error) {
      if (turn === this.asked) (this.present(null, null), this.complain(error.message));
    }
  }

  // One request at a time, since each may take seconds. Only the answer to the latest wish is shown.
  async askForScenario() {
    const { wanted } = this,
      key = JSON.stringify(wanted);
    if (this.isWaiting || key === (this.answered ?? "null")) return;
    $("ranking").ariaBusy = this.isWaiting = true;
    const scenario = await (wanted && ask("scenario", wanted).catch((error) => this.complain(error.message)));
    $("ranking").ariaBusy = this.isWaiting = false;
    if (key !== JSON.stringify(this.wanted)) return this.askForScenario();
    this.answered = key;
    this.onScenario(scenario ?? null, [
      ...(this.reopen ? [] : (content.given?.outlines ?? [])),
      ...this.areas.map(outlineOf),
    ]);
  }

  present(profile, answer, isClosed) {
    const { ends, failed } = this,
      routeOf = (found) => found?.links && { links: found.links, nodes: nodesAlong(ends[0], found.links) };
    const intact = routeOf(profile),
      detour = isClosed ? routeOf(answer) : null;
    this.map.update({ trip: { ends: [...ends], intact, detour } });
    if (profile !== this.profile) this.chart.show(intact, profile?.profile ?? [], profile?.intact);
    Object.assign(this, { profile, profiled: `${ends}` });
    this.chart.mark(failed);
    $("answer").hidden = !answer;
    if (!answer) return;
    const isCut = answer.distance === null;
    $("intact").textContent = showDistance(answer.intact);
    Object.assign($("distance"), { textContent: showDistance(answer.distance), className: isCut ? "cut" : "" });
    $("extra").textContent = isCut ? "–" : `+${showDistance(answer.distance - answer.intact)}`;
    for (const id of ["intact", "distance"])
      $(id).title = answer[id] === null ? "" : `${exactly(answer[id])} ${network.unit}`;
    for (const id of ["distance", "extra"]) $(id).parentElement.hidden = !isClosed;
  }
}
