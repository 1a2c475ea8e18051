// The sortable, searchable list of failures.

const PAGE_ROWS = 100;

class RankingTable {
  constructor(ranking, scales, { onChoose, onHover }) {
    Object.assign(this, {
      ranking,
      scales,
      onChoose,
      onHover,
      kind: "nodes",
      sort: null,
      limit: PAGE_ROWS,
      selected: null,
    });
    this.titles = {
      cut_off: "Cut off",
      lengthened: "Longer",
      added_distance: "Total added",
      worst_added: "Worst trip",
    };
    for (const kind of ["nodes", "links"]) $(`show-${kind}`).onclick = () => this.show({ kind, limit: PAGE_ROWS });
    $("search").oninput = () => this.show({ limit: PAGE_ROWS });
    $("more").onclick = () => this.show({ limit: this.limit + 5 * PAGE_ROWS });
    $("rows").onpointerleave = () => onHover(null);
    $("rows").onkeydown = (event) => {
      const row = event.target.closest("tr"),
        next = { ArrowDown: row.nextSibling, ArrowUp: row.previousSibling }[event.key];
      if (next) (event.preventDefault(), next.querySelector("button").focus());
    };
    this.headers = ["name", ...Object.keys(this.titles)].map((column) => {
      const button = element("button", { onclick: () => this.sortBy(column) }, this.titles[column] ?? "Name");
      return [column, element("th", { scope: "col" }, button)];
    });
    $("columns").replaceChildren(...this.headers.map(([, header]) => header));
    this.show({});
  }

  // What a failure does, in a sentence or two.
  describe({ kind, id }) {
    const harm = (column) => this.ranking[kind][column][id],
      pairs = this.ranking.pairs;
    const weigh = (amount) =>
      pairs === "demand" ? `a demand of ${showAmount(amount)}` : `${showAmount(amount)} pair${amount === 1 ? "" : "s"}`;
    const parts = harm("cut_off") ? [`Cuts off ${weigh(harm("cut_off"))}.`] : [];
    if (harm("lengthened")) {
      const trip = `${shortName(harm("worst_source"))} → ${shortName(harm("worst_target"))}`;
      parts.push(
        `Lengthens ${weigh(harm("lengthened"))} by ${showAmount(harm("added_distance"))} in all; the worst trip, ${trip}, by ${showAmount(harm("worst_added"))}.`,
      );
    }
    return parts.join(" ") || "Its failure lengthens no trip.";
  }

  sortBy(column) {
    const sign = this.sort?.column === column ? -this.sort.sign : column === "name" ? 1 : -1;
    this.show({ sort: { column, sign }, limit: PAGE_ROWS });
  }

  ordered() {
    const { kind, sort } = this,
      harms = this.ranking[kind],
      wanted = $("search").value.trim().toLowerCase();
    const ids = [...harms.cut_off.keys()].filter(
      (id) => !wanted || titleOf({ kind, id }).toLowerCase().includes(wanted),
    );
    ids.sort(
      (one, other) =>
        harms.cut_off[other] - harms.cut_off[one] || harms.added_distance[other] - harms.added_distance[one],
    );
    if (sort?.column === "name") {
      const { compare } = new Intl.Collator("en", { numeric: true }),
        names = new Map(ids.map((id) => [id, nameOf({ kind, id })]));
      return ids.sort((one, other) => sort.sign * compare(names.get(one), names.get(other)));
    }
    return sort ? ids.sort((one, other) => sort.sign * (harms[sort.column][one] - harms[sort.column][other])) : ids;
  }

  show(changes) {
    Object.assign(this, changes);
    const ids = this.ordered(),
      { kind, selected } = this;
    const shown = ids.slice(0, this.limit);
    if (selected?.kind === kind && !shown.includes(selected.id) && ids.includes(selected.id))
      shown.unshift(selected.id);
    this.rowOf = new Map(shown.map((id) => [id, this.row({ kind, id })]));
    $("rows").replaceChildren(...this.rowOf.values());
    $("rows").querySelector("button")?.setAttribute("tabindex", 0); // one stop for Tab; arrows do the rest
    for (const each of ["nodes", "links"]) $(`show-${each}`).setAttribute("aria-pressed", each === kind);
    for (const [column, header] of this.headers) {
      header.ariaSort = column !== this.sort?.column ? null : this.sort.sign > 0 ? "ascending" : "descending";
    }
    $("more").hidden = ids.length <= this.limit;
    $("status").textContent = ids.length
      ? `${wholly(Math.min(ids.length, this.limit))} of ${wholly(ids.length)} ${kind}. “Cut off” and “Longer” count ${this.ranking.pairs}; the rest is ${network.unit}.`
      : "Nothing matches.";
  }

  row(item) {
    const name = element(
      "button",
      { title: titleOf(item), tabIndex: -1, onfocus: () => this.onHover(item), onblur: () => this.onHover(null) },
      swatch(this.scales[item.kind].classes[item.id]),
      nameOf(item),
    );
    const cells = Object.keys(this.titles).map((column) => {
      const value = this.ranking[item.kind][column][item.id];
      return element("td", { className: value ? "" : "zero" }, showAmount(value));
    });
    const properties = {
      onclick: () => this.onChoose(item),
      onpointerenter: () => this.onHover(item),
      ariaCurrent: sameItem(item, this.selected) ? "true" : null,
    };
    return element("tr", properties, element("td", {}, name), ...cells);
  }

  select(item) {
    this.selected = item;
    if (item && (item.kind !== this.kind || !this.rowOf.has(item.id))) {
      $("search").value = "";
      this.show({ kind: item.kind });
    }
    for (const [id, row] of this.rowOf) row.ariaCurrent = id === item?.id ? "true" : null;
    $("detail").hidden = !item;
    if (!item) return;
    $("detail").replaceChildren(element("b", {}, titleOf(item)), ". ", this.describe(item));
    const scroller = $("scroller"),
      top = this.rowOf.get(item.id).getBoundingClientRect().top - scroller.getBoundingClientRect().top;
    if (top < 30 || top > scroller.clientHeight - 30) scroller.scrollTop += top - scroller.clientHeight / 2;
  }
}
