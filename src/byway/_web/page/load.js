// The topic of load: each direction of each link, intact, at its worst, and under the chosen failures.

const LEVELS = [0.25, 0.5, 0.75, 0.9],
  FULL = 1 + 1e-9,
  OVERLOAD = RAMP.length,
  MOST_TAGS = 25;

class LoadTopic {
  // `onFail` takes items to fail, on the live page.
  constructor(load, onFail) {
    Object.assign(this, { load, onFail, rows: range(load.link.length) });
    this.firstRow = new Int32Array(counts.links + 1).fill(load.link.length);
    for (let row = load.link.length - 1; row >= 0; row--) this.firstRow[load.link[row]] = row;
    this.highest = (load.worst_load ?? load.load).reduce((most, each) => Math.max(most, each), 0) || 1;
    this.setScenario(null);
  }

  setScenario(now) {
    const loads = { worst: this.load.worst_load, intact: this.load.load, now: now?.load };
    const titles = { worst: "Worst case", intact: "Intact", now: "With failures" };
    this.choices = Object.fromEntries(Object.entries(titles).filter(([name]) => loads[name]));
    const choice = now && now !== this.now ? "now" : loads[this.choice] ? this.choice : Object.keys(this.choices)[0];
    Object.assign(this, { now, loads, choice });
  }

  // Without capacities, colours go by the share of the highest load.
  fullness = (row, choice = this.choice) =>
    this.loads[choice][row] / (this.load.capacity ? this.load.capacity[row] : this.highest);
  isOver = (row, choice) => Boolean(this.load.capacity) && this.fullness(row, choice) > FULL;
  itemAt = (row) => ({ kind: "links", id: this.load.link[row], backward: this.load.backward[row] });
  rowsOf = (link) => this.rows.slice(this.firstRow[link], this.firstRow[link + 1]);
  ranked = (choice) =>
    sortedBy(
      this.rows,
      this.rows.map((row) => this.fullness(row, choice)),
    );

  gradeOf(row) {
    const fullness = this.fullness(row);
    return this.isOver(row) ? OVERLOAD : fullness > 0 ? 1 + LEVELS.filter((level) => fullness >= level).length : 0;
  }

  show(row, choice = this.choice) {
    const fullness = this.fullness(row, choice);
    if (!this.load.capacity || Number.isNaN(fullness)) return showAmount(this.loads[choice][row]);
    return `${(this.isOver(row, choice) && fullness < 1.005 ? numberFormat({ maximumFractionDigits: 7 }) : fullness < 0.01 ? tersely : wholly)(100 * fullness)}%`;
  }

  // What gives a direction its worst load: {name, items}, or null if no failure raises it.
  causeOf(row) {
    const failure = this.load.worst_failure[row],
      group = failure - counts.links - counts.nodes;
    if (failure < 0) return null;
    if (group >= 0)
      return {
        name: `group ${this.load.groups[group]}`,
        items: [
          ...this.load.member_nodes[group].map((id) => ({ kind: "nodes", id })),
          ...this.load.members[group].map((id) => ({ kind: "links", id })),
        ],
      };
    const node = failure - counts.links;
    if (node >= 0) {
      const name = isLan(node) ? asLan(shortName(node)) : `node ${shortName(node)}`;
      return { name, items: [{ kind: "nodes", id: node }] };
    }
    const item = { kind: "links", id: failure },
      hasTwin = bundleOf(failure).isParallel;
    return { name: `${nameOf(item).replace(" → ", " – ")}${hasTwin ? ` (link ${failure})` : ""}`, items: [item] };
  }

  look() {
    const links = new Uint8Array(counts.links),
      tagged = new Map();
    for (const row of this.ranked(this.choice)) {
      const link = this.load.link[row];
      links[link] = Math.max(links[link], this.gradeOf(row));
      if (this.isOver(row) && tagged.size < MOST_TAGS && !tagged.has(link))
        tagged.set(link, { item: this.itemAt(row), text: this.show(row) });
    }
    const styles = [
      ...RAMP_LINES.map((line) => ({ ...line, width: 0.65 * line.width })),
      { colour: CRITICAL, width: 3.8, least: 2, fame: 40 },
    ];
    return {
      styles,
      links,
      marks: [plainNodes()],
      tags: [...tagged.values()],
      areas: this.choice === "now" ? this.areas : [],
    };
  }

  legend() {
    const level = (share) => (this.load.capacity ? `${100 * share}%` : briefly(share * this.highest));
    const steps = [
      ["idle", RAMP[0]],
      ["> 0", RAMP[1]],
      ...LEVELS.map((share, step) => [`≥ ${level(share)}`, RAMP[step + 2]]),
    ];
    const ramp = legendRamp(
      `${this.choices[this.choice]}: ${this.load.capacity ? "utilisation" : "load"} of the fuller direction`,
      steps,
    );
    return [ramp, ...(this.load.capacity ? [legendKey("Overloaded", swatch(CRITICAL, "patch solid"))] : [])];
  }

  list() {
    const order = this.ranked(this.choice),
      column = (title, choice) => ({
        title,
        values: order.map((row) => this.fullness(row, choice)),
        show: (_, place) => this.show(order[place], choice),
      });
    const columns = [column("Intact", "intact")];
    if (this.choice === "now") columns.push(column("With failures", "now"));
    else if (this.loads.worst) {
      const values = order.map((row) => this.load.worst_failure[row]);
      columns.push(column("Worst", "worst"), {
        title: "Worst failure",
        values,
        show: (_, place) => this.causeOf(order[place])?.name ?? "none",
        isText: true,
      });
    }
    return {
      noun: "link directions",
      size: order.length,
      item: (place) => this.itemAt(order[place]),
      swatch: (place) =>
        this.isOver(order[place]) ? swatch(CRITICAL, "diamond") : swatch(RAMP[this.gradeOf(order[place])]),
      columns,
      note: this.load.capacity ? "A direction with no capacity shows its load." : "",
    };
  }

  describe({ kind, id }) {
    if (kind !== "links") return "";
    const { capacity } = this.load;
    const lines = this.rowsOf(id).map((row) => {
      const cause = this.loads.worst && this.causeOf(row),
        of = capacity?.[row] > 0 ? ` of ${showAmount(capacity[row])}` : "";
      const later =
        this.choice === "now"
          ? `, and ${this.show(row, "now")} with the failures`
          : cause
            ? `, and ${this.show(row, "worst")} without ${cause.name}`
            : "";
      return `${endsName(id, this.load.backward[row])}: ${this.show(row, "intact")}${of} intact${later}.`;
    });
    return lines.join(" ");
  }

  // A button that tries the failure that is worst for a link.
  actions({ kind, id, backward }) {
    const rows = kind === "links" && this.onFail && this.choice === "worst" ? this.rowsOf(id) : [];
    const row = rows.find((each) => this.load.backward[each] === backward) ?? sortedBy(rows, this.loads.worst)[0];
    const cause = row !== undefined && this.causeOf(row);
    return cause ? [" ", element("button", { onclick: () => this.onFail(cause.items) }, `Fail ${cause.name}`)] : [];
  }

  sentence(start, choice) {
    const [row] = this.ranked(choice),
      { capacity } = this.load;
    if (row === undefined || !this.loads[choice][row]) return [`${start}, no link carries anything.`];
    const over = this.rows.filter((each) => this.isOver(each, choice)).length,
      cause = choice === "worst" && this.causeOf(row);
    const overloads = `${over ? counted(over, "link direction") : "no link"} ${choice === "worst" ? "can be" : over > 1 ? "are" : "is"} overloaded. The fullest`;
    return [
      `${start}, ${capacity ? overloads : "the busiest link"} is `,
      this.itemAt(row),
      `, at ${this.show(row, choice)}${cause ? ` without ${cause.name}` : ""}.`,
    ];
  }

  sentences() {
    const { model, factor, capacitySource, groups } = this.load,
      { now } = this;
    const sentences = [this.sentence("Intact", "intact")];
    sentences.push(
      this.loads.worst
        ? this.sentence(`If one link${groups.length ? ", node or group" : " or node"} fails`, "worst")
        : ["The worst case is left out, as it would take too long here; “byway traffic” gives it."],
    );
    if (now) {
      const lost =
        now.cut_off[0] + now.end_failed[0]
          ? ` Demand cut off: ${showAmount(now.cut_off[0])}; with a failed end: ${showAmount(now.end_failed[0])}.`
          : "";
      sentences.push([...this.sentence("With the failures", "now"), lost]);
    }
    const notes = [
      `Demand is split hop by hop over the shortest routes by “${network.weight}”, whatever their load.`,
      network.twoWay.includes(0) && "A link fails together with its reverse.",
      model && `The demand is made up (${model}).`,
      factor !== 1 && `The demand is scaled by ${roughly(factor)}.`,
      capacitySource,
    ];
    return [...sentences, [notes.filter(Boolean).join(" ")]];
  }
}
