// The live panel: two ends, some failures, and the server's answer.

const FIELDS = ["source", "target", "fail"];
const HINTS = {
  source: "Click a node on the map to start from.",
  target: "Click a node on the map to go to.",
  fail: "Click a node, a link or a bar to fail it; click again to restore it.",
};

async function ask(path, parameters) {
  const response = await fetch(`api/${path}?${new URLSearchParams(parameters)}`).catch(() => {
    throw new Error("The server does not answer. Is `byway serve` still running?");
  });
  const body = await response.json();
  if (!response.ok) throw new Error(body.error);
  return body;
}

class WhatIf {
  constructor(map) {
    Object.assign(this, { map, ends: [null, null], failed: [], asked: 0 });
    this.chart = new ProfileChart({
      onChoose: (item) => this.toggle(item),
      onHover: (hovered) => map.update({ hovered }),
    });
    $("whatif").hidden = false;
    for (const field of FIELDS) {
      $(field).onfocus = () => (this.arm(field), this.suggest(field));
      $(field).oninput = () => this.suggest(field);
      $(field).onchange = () => this.enter(field);
    }
  }

  restore(state) {
    const given = [state.get("source"), state.get("target")],
      nodes = state.getAll("without_node"),
      links = state.getAll("without_link");
    this.ends = given.map((label) => nodeByLabel.get(label) ?? null);
    this.failed = [
      ...nodes.map((label) => ({ kind: "nodes", id: nodeByLabel.get(label) })),
      ...links.map((id) => this.find(`link ${id}`)),
    ].filter((item) => item?.id !== undefined);
    const lost =
      this.failed.length < nodes.length + links.length ||
      given.some((label, end) => label !== null && this.ends[end] === null);
    this.refresh(lost ? "This address names a node or link that the network does not have; it was left out." : "");
  }

  // Which field the next click on the map fills.
  arm(field) {
    this.armed = field;
    for (const each of FIELDS) $(each).classList.toggle("armed", each === field);
    $("hint").textContent = HINTS[field];
    this.map.overlay.nodesOnly = field !== "fail";
  }

  suggest(field) {
    const wanted = $(field).value.toLowerCase(),
      options = [];
    for (let id = 0; id < counts.nodes && options.length < 30; id++) {
      if (nameOf({ kind: "nodes", id }).toLowerCase().includes(wanted)) {
        options.push(element("option", { value: network.labels[id], label: network.names?.[id] ?? "" }));
      }
    }
    $("choices").replaceChildren(...options);
  }

  find(text) {
    if (nodeByLabel.has(text)) return { kind: "nodes", id: nodeByLabel.get(text) };
    const wanted = text.trim().toLowerCase(),
      link = /^link (\d+)$/.exec(wanted)?.[1];
    if (link !== undefined && link < counts.links) return { kind: "links", id: Number(link) };
    const matches = [...network.labels.keys()].filter((id) =>
      [network.labels[id], shortName(id)].some((name) => name.toLowerCase() === wanted),
    );
    return matches.length === 1 ? { kind: "nodes", id: matches[0] } : null;
  }

  enter(field) {
    const text = $(field).value,
      item = text ? this.find(text) : null;
    if (text && (!item || (field !== "fail" && item.kind !== "nodes")))
      return this.complain(`No single node is called “${text}”; pick one from the list.`);
    if (field === "fail") $(field).value = "";
    this.put(field, item);
  }

  pick(item) {
    if (item) this.put(this.armed, item);
  }

  put(field, item) {
    if (field === "fail") return item && this.toggle(item);
    this.ends[FIELDS.indexOf(field)] = item?.id ?? null;
    this.refresh();
  }

  toggle(item) {
    const others = this.failed.filter((failure) => !sameItem(failure, item));
    this.failed = others.length < this.failed.length ? others : [...others, item];
    this.refresh();
  }

  complain(message) {
    Object.assign($("problem"), { hidden: !message, textContent: message });
  }

  async refresh(notice = "") {
    const { ends, failed } = this,
      turn = ++this.asked,
      of = (kind) => failed.filter((item) => item.kind === kind);
    const [source, target] = ends.map((node) => (node === null ? [] : [network.labels[node]]));
    const state = {
      source,
      target,
      without_node: of("nodes").map(({ id }) => network.labels[id]),
      without_link: of("links").map(({ id }) => id),
    };
    address.write(state);
    [$("source").value, $("target").value] = [source[0] ?? "", target[0] ?? ""];
    const chip = (item) =>
      element(
        "button",
        { ariaLabel: `Restore ${titleOf(item)}`, onclick: () => this.toggle(item) },
        `${titleOf(item)} ×`,
      );
    $("failures").replaceChildren(...failed.map((item) => element("li", {}, chip(item))));
    this.arm(FIELDS[ends.includes(null) ? ends.indexOf(null) : 2]);
    this.complain(notice);
    if (ends.includes(null)) return this.present(null, null);
    const parameters = Object.entries(state).flatMap(([name, values]) => values.map((value) => [name, value]));
    try {
      const known = this.profiled === `${ends}` && this.profile;
      const answers = await Promise.all([known || ask("profile", parameters.slice(0, 2)), ask("route", parameters)]);
      if (turn === this.asked) this.present(...answers);
    } catch (error) {
      if (turn === this.asked) (this.present(null, null), this.complain(error.message));
    }
  }

  present(profile, answer) {
    const { ends, failed } = this,
      routeOf = (found) => found?.links && { links: found.links, nodes: nodesAlong(ends[0], found.links) };
    const intact = routeOf(profile),
      detour = failed.length ? routeOf(answer) : null;
    this.map.update({ overlay: { ...this.map.overlay, ends: [...ends], failed, intact, detour } });
    if (profile !== this.profile) this.chart.show(intact, profile?.profile ?? [], profile?.intact);
    Object.assign(this, { profile, profiled: `${ends}` });
    this.chart.mark(failed);
    $("answer").hidden = !answer;
    if (!answer) return;
    const isCut = answer.distance === null;
    $("intact").textContent = showDistance(answer.intact);
    Object.assign($("distance"), { textContent: showDistance(answer.distance), className: isCut ? "cut" : "" });
    $("extra").textContent = isCut ? "–" : `+${exactly(answer.distance - answer.intact)}`;
    for (const id of ["distance", "extra"]) $(id).parentElement.hidden = !failed.length;
  }
}
