// What things are called. Where nodes are mere numbers and links have names, the network is a street map:
// links go by their street, and junctions by the streets that meet.

const { streets, classes } = network;
const isStreetMap =
  Boolean(streets || (classes && network.bends)) &&
  !network.names &&
  network.labels.every((label) => /^-?\d+$/.test(label));
const streetOf = (link) => (streets ? streets.texts[streets.of[link]] : "");
const streetsAt = (node) =>
  [...new Set(Array.from(linksAt(node), (link) => !isFerry(link) && streetOf(link)))].filter(Boolean);
const linksOfStreet = (id) => range(counts.links).filter((link) => streets.of[link] === id);
const classOf = (link) => (classes ? classes.texts[classes.of[link]].replaceAll("_", " ") : "");
const isFerry = (link) => classOf(link).includes("ferry");

// A bare number is a road's reference.
if (isStreetMap && streets) streets.texts = streets.texts.map((text) => text.replace(/^(\d+)(\.0)?$/, "Road $1"));

// For comparing: lower case, with no accents or strokes.
const STROKED = { ħ: "h", ł: "l", ø: "o", đ: "d", ı: "i", ß: "ss", "’": "'" };
const simplified = (text) =>
  /^[ -~]*$/.test(text)
    ? text.toLowerCase()
    : text
        .toLowerCase()
        .normalize("NFD")
        .replace(/[\u0300-\u036f]/g, "")
        .replace(/[ħłøđıß’]/g, (letter) => STROKED[letter]);
const simpleStreets = lazy(() => streets?.texts.map(simplified) ?? []);

// The closest named street within a few dozen junctions.
function streetNear(node) {
  const seen = new Set([node]);
  for (const each of seen) {
    for (const link of linksAt(each)) {
      if (isFerry(link)) continue;
      if (streetOf(link)) return streetOf(link);
      if (seen.size < 60) seen.add(otherEnd(link, each));
    }
  }
  return "";
}

function shortName(node) {
  if (!isStreetMap) return network.names?.[node] || network.labels[node];
  const names = streetsAt(node);
  if (names.length > 1) return names.slice(0, 3).join(" × ");
  if (names.length) return `${linksAt(node).length === 1 ? "End of" : "Junction on"} ${names[0]}`;
  const near = streetNear(node);
  return near ? `Junction near ${near}` : `Junction ${network.labels[node]}`;
}

// The two ends in the order of travel; `backward` chooses a direction.
function endsOf(link, backward) {
  const ends = [network.tail[link], network.head[link]];
  return (backward ?? network.backward[link]) ? ends.reverse() : ends;
}

const endsName = (link, backward) =>
  endsOf(link, backward)
    .map(shortName)
    .join(network.twoWay[link] && backward === undefined ? " – " : " → ");

function nameOf({ kind, id, backward }) {
  if (kind === "streets") return streets.texts[id];
  if (kind === "facilities") return facilities.names?.[id] || `Facility at ${shortName(facilities.nodes[id])}`;
  if (kind === "origins") {
    const own = origins.names?.[id];
    return !own ? shortName(origins.nodes[id]) : /^[\d.]+$/.test(own) ? `Origin ${own}` : own;
  }
  if (kind === "nodes") return network.names?.[id] ? `${network.names[id]} (${network.labels[id]})` : shortName(id);
  if (!isStreetMap) return endsName(id, backward);
  const type = classOf(id).replace("unclassified", "");
  return (
    streetOf(id) || `Unnamed ${/ferry|road|street|track|path|way|link|steps/.test(type) ? type : `${type} road`.trim()}`
  );
}

// A second line, which tells one stretch of a street from the next.
function whereIs({ kind, id, backward }) {
  const near = (node) => streetNear(node) && `near ${streetNear(node)}`;
  if (kind === "origins") return origins.names?.[id] && isStreetMap ? near(origins.nodes[id]) : "";
  if (kind !== "links") return "";
  if (!isStreetMap) return streetOf(id) === network.linkIds?.[id] ? "" : streetOf(id);
  const [from, to] = endsOf(id, backward).map((node) => streetsAt(node).find((name) => name !== streetOf(id)));
  if (from && to && from !== to) return `from ${from} to ${to}`;
  if (from || to) return `${streetOf(id) ? "at" : "off"} ${from || to}`;
  return streetOf(id) ? "" : near(network.tail[id]);
}

// The name with what the command line needs to find it.
function titleOf(item) {
  const { kind, id } = item;
  if (kind === "nodes" && isStreetMap && !nameOf(item).endsWith(network.labels[id]))
    return `${nameOf(item)} (${network.labels[id]})`;
  if (kind !== "links") return nameOf(item);
  const own = network.linkIds?.[id];
  return `${[nameOf(item), whereIs(item)].filter(Boolean).join(", ")} (link ${id}${own ? `, id ${own}` : ""})`;
}

// For each link, one that stands for its road: the links that touch and share a name, or with none an id.
const roadOf = lazy(() => {
  const leader = Int32Array.from(network.tail, (_, link) => link);
  const find = (link) => {
    while (leader[link] !== link) link = leader[link] = leader[leader[link]];
    return link;
  };
  for (let node = 0; node < counts.nodes; node++) {
    const links = linksAt(node),
      first = new Map();
    for (const link of links) {
      const key = streets?.of[link] || network.linkIds?.[link] || (links.length === 2 && "through");
      if (key && first.has(key)) leader[find(link)] = find(first.get(key));
      else first.set(key, link);
    }
  }
  return leader.map((_, link) => find(link));
});
