// The sortable, searchable list beside the map. It shows a topic's "list": {noun, size, item, swatch, columns, note},
// where rows are numbered worst first, `item` and `swatch` take a row, and a column is {title, values, show}.
// `parts` are shown under headings of their own until the user sorts or searches. With `roads`, each road is one row.

const PAGE_ROWS = 100;

class ListTable {
  constructor({ onChoose, onHover, onSearch }) {
    Object.assign(this, { onChoose, onHover, list: null, sort: null, limit: PAGE_ROWS, selected: null, shown: [] });
    $("search").oninput = () => (this.show({ limit: PAGE_ROWS }), onSearch(this.wanted, false));
    $("search").addEventListener("keydown", (event) => event.key === "Enter" && onSearch(this.wanted, true));
    $("more").onclick = () => this.show({ limit: this.limit + 5 * PAGE_ROWS });
    $("rows").onpointerleave = () => onHover(null);
    $("rows").onkeydown = (event) => {
      const buttons = [...$("rows").querySelectorAll("td:first-child button, th button")],
        next = buttons[buttons.indexOf(event.target) + { ArrowDown: 1, ArrowUp: -1 }[event.key]];
      if (next) (event.preventDefault(), next.focus());
    };
  }

  get wanted() {
    return simplified($("search").value.trim());
  }

  setList(list) {
    const titles = list ? ["Name", ...list.columns.map(({ title }) => title)] : [];
    const sort = titles.includes(this.sort?.title) ? this.sort : null;
    const header = (title) =>
      element("th", { scope: "col" }, element("button", { onclick: () => this.sortBy(title) }, title));
    $("columns").replaceChildren(...titles.map(header));
    this.texts = lazy(() => range(list.size).map((row) => searchText(list.item(row))));
    this.show({ list, sort, limit: PAGE_ROWS });
  }

  // For a change that the user did not ask for: the search, the rows unfolded, the scroll and the focus outlast it.
  keepingPlace(change) {
    const { limit } = this,
      { value } = $("search"),
      { scrollTop } = $("scroller"),
      focus = document.activeElement;
    const [item] = this.shown.find(([, line]) => line.contains(focus)) ?? [],
      column = [...$("columns").children].findIndex((header) => header.contains(focus));
    change();
    $("search").value = value;
    this.show({ limit });
    const holder = item ? this.shown.find(([each]) => sameItem(each, item))?.[1] : $("columns").children[column];
    (holder?.querySelector("button") ?? $(focus.id))?.focus({ preventScroll: true });
    $("scroller").scrollTop = scrollTop;
  }

  // Each click goes on: worst first, the other way round, and back to the list as it was.
  sortBy(title) {
    const first = title === "Name" ? 1 : -1,
      sign = this.sort?.title !== title ? first : this.sort.sign === first ? -first : 0;
    this.show({ sort: sign ? { title, sign } : null, limit: PAGE_ROWS });
    $("scroller").scrollTop = 0;
  }

  ordered() {
    const { list, sort, wanted } = this;
    const rows = range(list.size).filter((row) => !wanted || this.texts()[row].includes(wanted));
    if (sort?.title === "Name") {
      const { compare } = new Intl.Collator("en", { numeric: true }),
        names = new Map(rows.map((row) => [row, nameOf(list.item(row))]));
      return rows.sort((one, other) => sort.sign * compare(names.get(one), names.get(other)));
    }
    return sort ? sortedBy(rows, list.columns.find(({ title }) => title === sort.title).values, sort.sign) : rows;
  }

  // Keeps the first row of each road, or of a link and the reverse that fails with it.
  folded(rows) {
    const seen = new Set(),
      isNew = (road) => !seen.has(road) && seen.add(road);
    const { roads, reverse, item } = this.list,
      key = roads ? roadKey : ({ id }) => (reverse[id] < 0 ? id : Math.min(id, reverse[id]));
    return (roads || reverse) && !this.wanted ? rows.filter((row) => isNew(key(item(row)))) : rows;
  }

  show(changes) {
    const { list, sort, selected, limit } = Object.assign(this, changes);
    this.shown = [];
    $("more").hidden = true;
    if (!list) return $("rows").replaceChildren();
    const isApart = list.parts && !sort && !this.wanted,
      parts = isApart ? list.parts : [{ rows: this.ordered() }];
    const lines = parts.flatMap(({ title, rows, most = limit, column }) => {
      const kept = this.folded(rows);
      if (most === limit) $("more").hidden = kept.length <= limit;
      const heading = title ? [this.heading(title, kept.length > most && column)] : [];
      return [...heading, ...kept.slice(0, most).map((row) => this.row(row))];
    });
    const own = selected && !this.wanted && !this.shown.some(([item]) => sameItem(item, selected));
    const row = own ? range(list.size).findIndex((each) => sameItem(list.item(each), selected)) : -1;
    $("rows").replaceChildren(...(row < 0 ? [] : [this.row(row)]), ...lines);
    $("rows").querySelector("td button")?.setAttribute("tabindex", 0); // one stop for Tab; arrows do the rest
    for (const header of $("columns").children) {
      header.ariaSort = header.textContent !== sort?.title ? null : sort.sign > 0 ? "ascending" : "descending";
    }
    const total = isApart ? list.size : parts[0].rows.length,
      folding = list.roads && !this.wanted ? " A name is listed once for each road; search for it to see all." : "";
    $("status").textContent = total
      ? `${wholly(new Set(this.shown.map(([item]) => JSON.stringify(item))).size)} of ${wholly(total)} ${list.noun}.${folding} ${list.note}`
      : this.wanted
        ? "Nothing matches."
        : (list.empty ?? "");
  }

  heading(title, column) {
    const all = column ? [element("button", { onclick: () => this.sortBy(column), tabIndex: -1 }, "Show all")] : [];
    const cell = element("th", { colSpan: this.list.columns.length + 1, scope: "rowgroup" }, title, ...all);
    return element("tr", { className: "heading" }, cell);
  }

  row(row) {
    const { list } = this,
      item = list.item(row),
      where = noteOn(item);
    const name = element(
      "button",
      { title: headingOf(item), tabIndex: -1, onfocus: () => this.onHover(item), onblur: () => this.onHover(null) },
      list.swatch(row),
      element("span", {}, nameOf(item), ...(where ? [element("small", {}, where)] : [])),
    );
    const cells = list.columns.map(({ values, show, isText }) =>
      element("td", { className: isText ? "text" : values[row] ? "" : "zero" }, show(values[row], row)),
    );
    const properties = {
      onclick: () => this.onChoose(item),
      onpointerenter: () => this.onHover(item),
      ariaCurrent: sameItem(item, this.selected) ? "true" : null,
    };
    const line = element("tr", properties, element("td", {}, name), ...cells);
    this.shown.push([item, line]);
    return line;
  }

  select(item) {
    const lineOfItem = () => this.shown.find(([each]) => sameItem(each, item))?.[1];
    this.selected = item;
    if (item && !lineOfItem()) {
      $("search").value = "";
      this.show({});
    }
    for (const [each, line] of this.shown) line.ariaCurrent = sameItem(each, item) ? "true" : null;
    if (!item || !lineOfItem() || $("rows").contains(document.activeElement)) return;
    const scroller = $("scroller"),
      top = lineOfItem().getBoundingClientRect().top - scroller.getBoundingClientRect().top;
    if (top < 30 || top > scroller.clientHeight - 30) scroller.scrollTop += top - scroller.clientHeight / 2;
  }
}

// A link is found by its own street, not by those that it meets.
const searchText = (item) =>
  simplified(
    item.kind === "links" && isStreetMap
      ? `${nameOf(item)} (link ${item.id}, id ${network.linkIds?.[item.id] ?? ""})`
      : `${headingOf(item)} ${item.kind === "origins" ? whereIs(item) : ""}`,
  );

// Rows with no value come last, and equal ones keep their order.
function sortedBy(rows, values, sign = -1) {
  const key = (row) => (Number.isNaN(values[row]) ? Infinity : sign * values[row]);
  return rows.toSorted((one, other) => (key(one) > key(other)) - (key(one) < key(other)));
}
