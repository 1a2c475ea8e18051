// What things are called. Where nodes are mere numbers with places, and links have names, it is a street map:
// links go by their street, and junctions by the streets that meet.

const { streets, classes } = network;
const isStreetMap =
  Boolean(network.frame && (streets || (classes && network.bends))) &&
  !network.names &&
  network.labels.every((label) => /^-?\d+$/.test(label));
const streetOf = (link) => (streets ? streets.texts[streets.of[link]] : "");
const streetsAt = (node) =>
  [...new Set(Array.from(linksAt(node), (link) => !isFerry(link) && streetOf(link)))].filter(Boolean);
const streetLinks = [];
const linksOfStreet = (id) => (streetLinks[id] ??= range(counts.links).filter((link) => streets.of[link] === id));
const classNames = classes?.texts.map((text) => text.replaceAll("_", " "));
const classOf = (link) => (classes ? classNames[classes.of[link]] : "");
const isFerry = (link) => classOf(link).includes("ferry");

// Only routers have LANs or metrics. Elsewhere a node that routes may not pass is mostly a zone.
const NO_TRANSIT = network.isLan || /metric/i.test(network.weight) ? "overloaded router" : "trips only start and end";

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

// For each node, a node on a named street that is the fewest links away, or -1.
const namedNodeNear = lazy(() => {
  const found = new Int32Array(counts.nodes).fill(-1),
    queue = [];
  const reach = (node, from) => found[node] < 0 && ((found[node] = from), queue.push(node));
  for (let link = 0; link < counts.links; link++) {
    if (streetOf(link) && !isFerry(link)) for (const node of endsOf(link)) reach(node, node);
  }
  for (const node of queue) for (const link of linksAt(node)) reach(otherEnd(link, node), found[node]);
  return found;
});

// Such as "near High Street" or "2 km NE of High Street", for something at or beside a node.
function bearingOf(node, [x, y] = [network.x[node], network.y[node]]) {
  const named = namedNodeNear()[node];
  if (named < 0) return "";
  const [right, up] = [x - network.x[named], network.y[named] - y],
    metres = frame?.geographic ? Math.hypot(right, up) * METRES_PER_DEGREE * -frame.unit[1] : 0;
  const compass = ["W", "SW", "S", "SE", "E", "NE", "N", "NW", "W"][
    4 + Math.round((4 * Math.atan2(up, right)) / Math.PI)
  ];
  const way = metres < 1000 ? `${tersely(metres)} m` : `${tersely(metres / 1000)} km`;
  return `${metres < 300 ? "near" : `${way} ${compass} of`} ${streetsAt(named)[0]}`;
}

function shortName(node) {
  if (!isStreetMap) return network.names?.[node] || network.labels[node];
  const names = streetsAt(node);
  if (names.length > 1) return names.slice(0, 3).join(" × ");
  if (names.length) return `${linksAt(node).length === 1 ? "End of" : "Junction on"} ${names[0]}`;
  return `Junction ${bearingOf(node) || network.labels[node]}`;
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

const asLan = (name) => (/^LAN\b/.test(name) ? name : `LAN ${name}`);
const roleOf = (node) => (isLan(node) ? "LAN" : isNoTransit(node) ? "no transit" : "");
const linkNumber = (link) => `link ${link}${network.linkIds?.[link] ? `, id ${network.linkIds[link]}` : ""}`;

// The second line of a row, which also tells parallel links apart.
function noteOn(item) {
  if (item.kind === "nodes") return roleOf(item.id);
  const isParallel = item.kind === "links" && !isStreetMap && bundleOf(item.id).isParallel;
  return [whereIs(item), isParallel && linkNumber(item.id)].filter(Boolean).join(", ");
}

// What tells one stretch of a street from the next.
function whereIs({ kind, id, backward }) {
  if (kind === "origins")
    return origins.names?.[id] && isStreetMap ? bearingOf(origins.nodes[id], placeOf({ kind, id })) : "";
  if (kind !== "links") return "";
  if (!isStreetMap) return streetOf(id) === network.linkIds?.[id] ? "" : streetOf(id);
  const [from, to] = endsOf(id, backward).map((node) => streetsAt(node).find((name) => name !== streetOf(id)));
  if (from && to && from !== to) return `from ${from} to ${to}`;
  if (from || to) return `${streetOf(id) ? "at" : "off"} ${from || to}`;
  return streetOf(id) ? "" : bearingOf(network.tail[id]);
}

// In a sentence, a road with no name needs its place, and a parallel link its number.
function mentionOf(item) {
  const { kind, id } = item;
  if (kind === "nodes" && isLan(id)) return asLan(nameOf(item));
  if (kind !== "links") return nameOf(item);
  if (isStreetMap) return streetOf(id) ? nameOf(item) : `an ${nameOf(item).replace("U", "u")} ${whereIs(item)}`.trim();
  return nameOf(item) + (bundleOf(id).isParallel ? ` (link ${id})` : "");
}

// The name with what the command line needs to find it.
function titleOf(item) {
  const { kind, id } = item;
  if (kind === "nodes" && isStreetMap && !nameOf(item).endsWith(network.labels[id]))
    return `${nameOf(item)} (${network.labels[id]})`;
  if (kind !== "links") return nameOf(item);
  return `${[nameOf(item), whereIs(item)].filter(Boolean).join(", ")} (${linkNumber(id)})`;
}

// What heads a tooltip or the details.
function headingOf(item) {
  if (item.kind === "nodes" && isLan(item.id)) return asLan(titleOf(item));
  return titleOf(item) + (item.kind === "nodes" && isNoTransit(item.id) ? `, no transit (${NO_TRANSIT})` : "");
}

// For each link, one that stands for its road. Links that touch are one road if they share a name; with none, if they
// share an id, or are the only two of their class there.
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
      const isAlike = (each) => !streetOf(each) && classes?.of[each] === classes?.of[link],
        alike = streetOf(link) || links.length > 8 ? [] : links.filter(isAlike);
      const key = streets?.of[link] || (alike.length === 2 ? `class ${classOf(link)}` : network.linkIds?.[link]);
      if (key && first.has(key)) leader[find(link)] = find(first.get(key));
      else first.set(key, link);
    }
  }
  return leader.map((_, link) => find(link));
});

// Equal for the links of one road, and for those of its junctions that have the same name.
function roadKey({ kind, id }) {
  if (kind === "links") return roadOf()[id];
  return `${shortName(id)} ${roadOf()[linksAt(id).find((link) => streetOf(link))]}`;
}
