// The topic of single failures: the ranking of all nodes and links.
//
// A topic has `choices` for the switch with the current `choice`, and gives `sentences`, a `look`,
// a `legend`, a `list`, and what it has to say of an item.

const CUT_OFFS_SHOWN = 4,
  CUT_OFFS_STRESSED = 60;
const ADDED = isMany ? "Mean added" : "Total added",
  tripsOf = facilities ? "the trips of " : "";

class FailuresTopic {
  choices = { nodes: "Nodes", links: "Links" };
  choice = isStreetMap ? "links" : "nodes";
  showsCuts = true;

  constructor(ranking, onChange) {
    Object.assign(this, { ranking, onChange, about: ranking.sweeps ? "about " : "" });
    for (const kind of ["nodes", "links"]) {
      const harms = ranking[kind],
        rows = range(harms.ids.length);
      harms.rowOf = new Int32Array(counts[kind]).fill(-1);
      harms.ids.forEach((id, row) => (harms.rowOf[id] = row));
      harms.cutting = rows.filter((row) => harms.cut_off[row]);
      harms.delaying = sortedBy(
        rows.filter((row) => harms.added_distance[row]),
        harms.added_distance,
      );
      harms.cutCount = harms.cuts.reduce((sum, cuts) => sum + cuts, 0);
    }
  }

  shade(kind, id) {
    const { shades, steps } = this.ranking[kind];
    return shades[id] && shades[id] + RAMP.length - 2 - steps.length;
  }

  // Most of a city's thousands of dead ends hardly matter, and would bury its main roads.
  isStressed(kind, id) {
    const { rowOf, cutCount } = this.ranking[kind];
    return rowOf[id] >= 0 && rowOf[id] < Math.max(CUT_OFFS_STRESSED, kind === "links" ? cutCount / 50 : 0);
  }

  // From 0 to 1, for the worst cut-off and for the worst delay.
  fameOf(node) {
    const { rowOf, cut_off: cut, added_distance: added, delaying } = this.ranking.nodes;
    return Math.max(cut[rowOf[node]] / cut[0] || 0, added[rowOf[node]] / added[delaying[0]] || 0);
  }

  // A minor cut-off must not hide a large delay.
  isDrawnAsCut = (kind, id) => this.ranking[kind].cuts[id] && (this.isStressed(kind, id) || this.shade(kind, id) < 3);

  look() {
    const cuts = (kind, id) => this.showsCuts && this.isDrawnAsCut(kind, id);
    const minorLine = { colour: MINOR, width: 1.8, least: RAMP_LINES[1].least, dashes: [3, 4] };
    const styles = [
      RAMP_LINES[0],
      minorLine,
      ...RAMP_LINES.slice(1),
      { colour: CRITICAL, width: 2.6, least: isSmall ? 0 : 1.7, dashes: [4, 5], fame: 8 },
    ];
    const links = this.ranking.links.shades.map((_, id) => {
      const shade = this.shade("links", id);
      return !cuts("links", id) ? shade && shade + 1 : this.isStressed("links", id) ? styles.length - 1 : 1;
    });
    const dots = RAMP.map((colour, shade) => ({
      colour,
      radius: 3.4 + 0.55 * shade,
      least: shade === 5 && this.choice === "nodes" && counts.nodes < 50000 ? 1.6 : 0,
    }));
    const diamonds = [
      { colour: MINOR, radius: 4.5, shape: "diamond" },
      { colour: CRITICAL, radius: 6.7, least: 3.2, shape: "diamond" },
    ];
    const grades = this.ranking.nodes.shades.map((_, id) =>
      cuts("nodes", id) ? RAMP.length + this.isStressed("nodes", id) : this.shade("nodes", id),
    );
    const nodes = this.showsNodes
      ? { kind: "nodes", styles: [...dots, ...diamonds], grades, fame: (node) => this.fameOf(node) }
      : plainNodes();
    return { styles, links, marks: [nodes, ...facilityMarks()] };
  }

  get showsNodes() {
    return !isStreetMap || this.choice === "nodes";
  }

  legend() {
    const ramp = (title, kind) => {
      const { steps, delaying } = this.ranking[kind];
      const shown = (step) =>
        isMany || ladder
          ? showAdded(Number((step / (isMany ? trips.total : 1)).toPrecision(2)) * (isMany ? trips.total : 1))
          : briefly(step);
      const labels = delaying.length ? ["> 0", ...Array.from(steps, (step) => `≥ ${shown(step)}`)] : [];
      const what = isMany
        ? `${ladder ? quantity : network.weight} added to the mean trip`
        : `total ${ladder ? quantity : network.weight} added`;
      return legendRamp(`${title}: ${what}`, [
        ["none", RAMP[0]],
        ...labels.map((label, step) => [label, RAMP.at(step - labels.length)]),
      ]);
    };
    const parts = [...(this.showsNodes ? [ramp("Node fails", "nodes")] : []), ramp("Link fails", "links")];
    const most = Math.max(this.ranking.nodes.cutCount, this.ranking.links.cutCount);
    if (most) {
      const box = element("input", { type: "checkbox", id: "show-cuts", checked: this.showsCuts });
      box.onchange = () => ((this.showsCuts = box.checked), this.onChange(), $("show-cuts").focus());
      const keys = [...(this.showsNodes ? [swatch(CRITICAL, "diamond")] : []), swatch(CRITICAL, "dashes")];
      parts.push(
        element(
          "label",
          { className: "entry" },
          box,
          ...keys,
          `Single points of failure${most > CUT_OFFS_STRESSED ? " (pale: minor)" : ""}`,
        ),
      );
    }
    return [...parts, ...facilityKey()];
  }

  list() {
    const kind = this.choice,
      harms = this.ranking[kind],
      size = harms.ids.length;
    const columns = [
      { title: "Cut off", values: harms.cut_off, show: showTrips },
      { title: "Longer", values: harms.lengthened, show: showTrips },
      { title: ADDED, values: harms.added_distance, show: showAdded },
      { title: "Worst trip", values: harms.worst_added, show: showLength },
    ];
    const parts = [
      { title: "Worst cut-offs", rows: harms.cutting, most: CUT_OFFS_SHOWN, column: "Cut off" },
      { title: "Worst delays", rows: harms.delaying },
    ];
    const notes = [
      `“Cut off” and “Longer” ${inShares ? "are shares of" : "count"} ${inShares || trips.kind === "weight" ? ALL_TRIPS : trips.kind}.`,
      isMany && `“Mean added” is spread over ${ALL_TRIPS}.`,
      !ladder && `The rest is ${network.weight}.`,
      kind === "links" && network.reverse && "A link fails together with its reverse, and the two are listed once.",
      size < counts[kind] &&
        `Only the worst of the ${wholly(counts[kind])} ${kind} are listed; “byway rank” gives all.`,
    ];
    return {
      noun: kind,
      size,
      item: (row) => ({ kind, id: harms.ids[row] }),
      swatch: (row) =>
        this.isDrawnAsCut(kind, harms.ids[row])
          ? swatch(CRITICAL, "diamond")
          : swatch(RAMP[this.shade(kind, harms.ids[row])]),
      columns,
      parts: harms.cutting.length > CUT_OFFS_SHOWN && harms.delaying.length ? parts : null,
      roads: isStreetMap,
      reverse: kind === "links" && network.reverse,
      note: notes.filter(Boolean).join(" "),
    };
  }

  describe({ kind, id }) {
    const harms = this.ranking[kind],
      row = harms?.rowOf[id],
      { about } = this;
    if (!harms) return "";
    if (row < 0) {
      const effect = harms.cuts[id] ? "A single point of failure, but not" : "Not";
      return `${effect} among the worst ${wholly(harms.ids.length)}, so this page has no figures for it; “byway rank” does.`;
    }
    const [cut, longer, added] = [harms.cut_off[row], harms.lengthened[row], harms.added_distance[row]];
    const parts = cut ? [`Cuts off ${about}${tripsInWords(cut)}.`] : [];
    if (longer) {
      const trip = [harms.worst_source[row], harms.worst_target[row]].map(shortName).join(" → ");
      parts.push(
        `Lengthens ${tripsOf}${about}${tripsInWords(longer)} by ${addedInWords(added, longer)};`,
        `the worst trip${about && " in the sample"}, ${trip}, by ${showLength(harms.worst_added[row])}.`,
      );
    }
    if (about && parts.length) {
      const errors = [
        cut && `${showTrips(harms.cut_off_error[row])} for “Cut off”`,
        longer && `${showAdded(harms.added_distance_error[row])} for “${ADDED}”`,
      ];
      parts.push(`Standard error: ${errors.filter(Boolean).join(", ")}.`);
    }
    return parts.join(" ") || `Its failure lengthens no trip${about && " in the sample"}.`;
  }

  sentences() {
    const { nodes, links, sweeps } = this.ranking,
      { about } = this;
    const itemAt = (kind, row) => ({ kind, id: this.ranking[kind].ids[row] });
    const sentences = [[`No single failure cuts anything off${about && " in the sample"}.`]];
    if (nodes.cutCount + links.cutCount) {
      const kind =
        (nodes.cut_off[0] ?? 0) >= (links.cut_off[0] ?? 0) && (this.showsNodes || !links.cutCount) ? "nodes" : "links";
      const lans = network.isLan ? nodes.cuts.filter((cuts, id) => cuts && isLan(id)).length : 0;
      const cutting = network.isLan
        ? `${counted(nodes.cutCount - lans, "router")}, ${counted(lans, "LAN")}`
        : counted(nodes.cutCount, "node");
      sentences[0] = [
        `Single points of failure: ${cutting} and ${counted(links.cutCount, "link")}. The worst ${kind.slice(0, -1)} is `,
        itemAt(kind, 0),
        `, which cuts off ${about}${tripsInWords(this.ranking[kind].cut_off[0])}.`,
      ];
    }
    for (const kind of isStreetMap ? ["links", "nodes"] : ["nodes", "links"]) {
      const {
        delaying: [row],
        added_distance: added,
        lengthened,
        worst_added: worst,
      } = this.ranking[kind];
      if (row === undefined) continue;
      sentences.push([
        `Of all ${kind}, `,
        itemAt(kind, row),
        ` adds the most ${quantity}: it lengthens ${tripsOf}${about}${tripsInWords(lengthened[row])} by ${addedInWords(added[row], lengthened[row])},` +
          ` and one trip by ${showLength(worst[row])}.`,
      ]);
    }
    const estimate = sweeps ? `These are estimates, from a sample of ${wholly(sweeps)} sweeps. ` : "";
    const intact = content.given ? "Each failure is tried alone, on the intact network. " : "";
    return [...sentences, [estimate + intact + countingInWords()]];
  }
}
