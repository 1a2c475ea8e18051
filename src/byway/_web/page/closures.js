// The topic of closures: what is closed, what is open but stranded, and whose trips suffer.

const OPEN = 0,
  IN_AREA = 2; // an origin's status; between them is "stranded"
const LOST = "#7d6b86";

class ClosuresTopic {
  choices = {};

  constructor(closures, areas) {
    const flags = (count, ids) => ids.reduce((all, id) => ((all[id] = 1), all), new Uint8Array(count));
    Object.assign(this, { closures, areas, harm: closures.harm, kind: facilities ? "origins" : "nodes" });
    this.isShut = flags(counts.links, closures.links);
    for (const node of closures.nodes) for (const link of linksAt(node)) this.isShut[link] = 1;
    this.isClosed = flags(counts.nodes, closures.closed);
    this.isStranded = flags(counts.nodes, closures.stranded);
    this.rowOf = new Map(Array.from(this.harm?.ids ?? [], (id, row) => [id, row]));
    const delays = facilities && this.harm ? this.harm.added.filter(Number.isFinite).sort() : [];
    this.steps = delays.length
      ? [...new Set([0.5, 0.85].map((share) => Number(quantile(delays, share).toPrecision(2))))]
      : [];
  }

  isCut = (row) => !Number.isFinite(this.harm.added[row]);
  isLinkStranded = (link) => this.isStranded[network.tail[link]] || this.isStranded[network.head[link]];

  // Of an origin's mark: unharmed, three delays, stranded, and in the area.
  originStyles = [
    { colour: "#9aa3ae", radius: 2.6, least: origins?.x ? 1.3 : 0 },
    ...[RAMP[2], RAMP[3], RAMP[5]].map((colour) => ({ colour, radius: 4, least: 2.2 })),
    { colour: LOST, radius: 3.2, least: origins?.x ? 1.6 : 0 },
    { colour: CRITICAL, radius: 5.4, least: origins?.x ? 3 : 0, shape: "diamond" },
  ];

  gradeOf(row) {
    if (this.isCut(row)) return this.harm.status[row] === IN_AREA ? 4 : 5;
    return 1 + this.steps.filter((step) => this.harm.added[row] >= step).length;
  }

  look() {
    const styles = [
      { colour: "#949ca8", width: 1.5, least: 0.7 },
      { colour: "#ef8a34", width: 2.4, least: 1, dashes: [4, 5], fame: 2 },
      { colour: CLOSED, width: 2.6, least: 1.1, fame: 2 },
    ];
    const links = this.isShut.map((shut, link) => (shut ? 2 : this.isLinkStranded(link) ? 1 : 0));
    const nodeStyles = [
      plainNode,
      { colour: CLOSED, radius: plainNode.radius },
      { colour: CRITICAL, radius: 1.7 * plainNode.radius, shape: "diamond" },
    ];
    const grades = this.isClosed.map((closed, node) => closed || 2 * this.isStranded[node]);
    const marks = facilities ? [] : [{ kind: "nodes", styles: nodeStyles, grades }];
    if (facilities) {
      const harmed = new Uint8Array(origins.nodes.length);
      this.harm?.ids.forEach((id, row) => (harmed[id] = this.gradeOf(row)));
      const everyNode = !origins.x && origins.nodes.length === counts.nodes;
      const originStyles = this.originStyles.map((style) =>
        everyNode && style.least ? { ...style, least: 1.1 } : style,
      );
      marks.push(plainNodes(), { kind: "origins", styles: originStyles, grades: harmed }, ...facilityMarks());
    }
    return { styles, links, marks, areas: this.areas };
  }

  legend() {
    const parts = [
      ...(this.areas.length ? [legendKey("Area", swatch(WATER, "patch"))] : []),
      legendKey("Closed", swatch(CLOSED, "line")),
      legendKey("Stranded", swatch("#ef8a34", "dashes")),
    ];
    if (!facilities) return parts;
    const labels = this.steps.length ? ["> 0", ...this.steps.map((step) => `≥ ${showLength(step)}`)] : [];
    const delays = [
      ["none", this.originStyles[0].colour],
      ...labels.map((label, step) => [label, this.originStyles[step + 1].colour]),
    ];
    return [
      ...parts,
      legendRamp(`Origin: ${quantity} added`, delays),
      ...(this.closures.hasArea ? [legendKey("In the area", swatch(LOST))] : []),
      legendKey("Stranded", swatch(CRITICAL, "diamond")),
      ...facilityKey(),
    ];
  }

  list() {
    const { harm, closures, kind } = this;
    if (!harm) {
      const item = (row) => ({ kind: "nodes", id: closures.stranded[row] });
      const list = { noun: "stranded nodes", size: closures.stranded.length, item, columns: [], note: "" };
      if (list.size) list.parts = [{ title: "Open but stranded", rows: range(list.size) }];
      return { ...list, swatch: () => swatch(CRITICAL, "diamond"), empty: "No open node is stranded." };
    }
    const rows = range(harm.ids.length);
    const list = {
      noun: "harmed origins",
      size: rows.length,
      item: (row) => ({ kind, id: harm.ids[row] }),
      empty: "No trip is harmed.",
    };
    if (!facilities) {
      const columns = [
        { title: "Cut off", values: harm.cut_off, show: showAmount },
        { title: "Longer", values: harm.lengthened, show: showAmount },
        { title: "Worst trip", values: harm.worst_added, show: showLength },
      ];
      const mark = (row) =>
        harm.status[row] === OPEN
          ? swatch(RAMP[3])
          : harm.status[row] === IN_AREA
            ? swatch(CLOSED)
            : swatch(CRITICAL, "diamond");
      return { ...list, columns, swatch: mark, note: `“Cut off” and “Longer” count the ${trips.kind} from each.` };
    }
    const weights = origins.weights
      ? [{ title: "Weight", values: rows.map((row) => origins.weights[harm.ids[row]]), show: showAmount }]
      : [];
    const columns = [
      ...weights,
      { title: "Before", values: harm.intact, show: showLength },
      {
        title: "After",
        values: harm.distance,
        show: (value) => (Number.isFinite(value) ? showLength(value) : "cut off"),
      },
      { title: "Added", values: harm.added, show: (value) => (Number.isFinite(value) ? showLength(value) : "–") },
    ];
    const [cut, longer] = [rows.filter(this.isCut), rows.filter((row) => !this.isCut(row))];
    const parts = [
      {
        title: "Cut off from every facility",
        rows: sortedBy(cut, origins.weights ? weights[0].values : harm.status, origins.weights ? -1 : 1),
        most: CUT_OFFS_SHOWN,
        column: "After",
      },
      { title: "Worst delays", rows: longer },
    ];
    const mark = (row) =>
      swatch(this.originStyles[this.gradeOf(row)].colour, this.originStyles[this.gradeOf(row)].shape);
    return {
      ...list,
      columns,
      swatch: mark,
      parts: cut.length > CUT_OFFS_SHOWN && longer.length ? parts : null,
      note: "Each goes to its nearest facility.",
    };
  }

  describe({ kind, id }) {
    if (kind === "links")
      return this.isShut[id] ? "Closed." : this.isLinkStranded(id) ? "Open, but stranded." : "Open.";
    const node = kind === "nodes" ? id : content[kind]?.nodes[id];
    const state = this.isClosed[node] ? "Closed." : this.isStranded[node] ? "Open, but stranded." : "Open.";
    const { harm } = this,
      row = this.rowOf.get(id);
    if (kind !== this.kind || !harm) return state;
    if (row === undefined) return facilities ? "These closures do not lengthen its trip." : state;
    if (!facilities) {
      const delay = harm.lengthened[row]
        ? `, and ${showAmount(harm.lengthened[row])} longer by up to ${showLength(harm.worst_added[row])}`
        : "";
      return `${state} Of the ${trips.kind} from here, ${showAmount(harm.cut_off[row])} cut off${delay}.`;
    }
    const facility = (site) => nameOf({ kind: "facilities", id: site });
    const before = `Before: ${showLength(harm.intact[row])} to ${facility(harm.site_before[row])}.`;
    if (this.isCut(row)) return `${before} Now cut off${harm.status[row] === IN_AREA ? ", in the area" : ""}.`;
    return `${before} Now: ${showLength(harm.distance[row])} to ${facility(harm.site_after[row])}.`;
  }

  sentences() {
    const { links, nodes, closed, stranded, hasArea } = this.closures,
      { harm } = this;
    const lans = nodes.filter(isLan).length;
    const shut = [
      nodes.length > lans && counted(nodes.length - lans, network.isLan ? "router" : "node"),
      lans && counted(lans, "LAN"),
      (links.length || !nodes.length) && counted(links.length, "link"),
    ];
    const lost = hasArea ? `${counted(closed.length - nodes.length, "node")} in the area with no link left, and ` : "";
    const first = `Closed: ${shut.filter(Boolean).join(" and ")}. That leaves ${lost}${counted(stranded.length, network.isLan ? "router" : "node")} open but stranded.`;
    if (!harm) {
      const left =
        "The harm to all trips is left out, as it would take too long here. “byway impact” gives it, and with --facilities so does this page.";
      return [[first], [left], [countingInWords()]];
    }
    const [cut, longer, added] = harm.totals,
      rows = range(harm.ids.length);
    let second = cut
      ? `Cut off${facilities ? " from every facility" : ""}: ${tripsInWords(cut)}.`
      : "No trip is cut off.";
    if (cut && facilities && hasArea) {
      const [inside, all] = [rows.filter((row) => harm.status[row] === IN_AREA), rows.filter(this.isCut)].map(
        ({ length }) => length,
      );
      second += ` Of ${trips.kind === "weight" ? `those ${counted(all, "origin")}` : "those"}, ${wholly(inside)} lie in the area, and ${wholly(all - inside)} outside it but stranded.`;
    }
    const worst = (facilities ? harm.added : harm.worst_added).reduce(
      (most, each) => (Number.isFinite(each) ? Math.max(most, each) : most),
      0,
    );
    const third = longer
      ? `Longer: ${tripsInWords(longer)}, by ${showLength(added / longer)} on average and by ${showLength(worst)} at worst.`
      : "No trip is longer.";
    return [[first], [second], [third], [countingInWords()]];
  }
}
