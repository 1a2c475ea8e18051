// From what the user types to a node, a link or a street.

const MOST_SUGGESTIONS = 30;
const simpleNames = lazy(() => network.labels.map((label, node) => simplified(network.names?.[node] || label)));
const nodeItem = (id) => ({ kind: "nodes", id });

// Streets that hold the text, and then nodes: on a street map, the junctions of those streets.
function suggestions(text) {
  const wanted = simplified(text.trim()),
    found = new Set();
  const add = (value) => found.size < MOST_SUGGESTIONS && found.add(value);
  if (isStreetMap && streets && /\D/.test(wanted)) {
    const [first, second = ""] = wanted.split(/\s+[x×&]\s*/),
      matches = simpleStreets().map((name, id) => id > 0 && name.includes(first));
    if (!second) matches.forEach((isMatch, id) => isMatch && add(streets.texts[id]));
    for (let link = 0; link < counts.links && found.size < MOST_SUGGESTIONS; link++) {
      for (const node of matches[streets.of[link]] ? endsOf(link) : []) {
        if (streetsAt(node).length > 1 && simplified(shortName(node)).includes(second)) add(titleOf(nodeItem(node)));
      }
    }
  } else if (wanted || !isStreetMap) {
    for (let id = 0; id < counts.nodes && found.size < MOST_SUGGESTIONS; id++) {
      if (simpleNames()[id].includes(wanted) || network.labels[id].toLowerCase().includes(wanted))
        add(titleOf(nodeItem(id)));
    }
  }
  return [...found];
}

// A label, "NAME (LABEL)", "link 7", "@LON,LAT", a node's name or a street's. Null if that is not one thing.
function itemCalled(text) {
  if (nodeByLabel().has(text)) return nodeItem(nodeByLabel().get(text));
  const wanted = simplified(text.trim()),
    link = /^link (\d+)$/.exec(wanted)?.[1];
  if (link !== undefined) return link < counts.links ? { kind: "links", id: Number(link) } : null;
  for (const { index } of text.matchAll(/ \(/g)) {
    const id = nodeByLabel().get(text.slice(index + 2, -1));
    if (id !== undefined && titleOf(nodeItem(id)) === text) return nodeItem(id);
  }
  const place = wanted.startsWith("@") && frame ? wanted.slice(1).split(",").map(parseFloat) : [];
  if (place.length === 2 && place.every(Number.isFinite)) {
    if (frame.geographic) place[0] -= 360 * Math.round((place[0] - frame.origin[0] - frame.unit[0] / 2) / 360);
    const [item, away] = closest("nodes", network.x.keys(), fromCoordinates(place));
    return away < 0.5 ? item : null;
  }
  const matches = range(counts.nodes).filter(
    (id) => simpleNames()[id] === wanted || network.labels[id].toLowerCase() === wanted,
  );
  if (matches.length) return matches.length === 1 ? nodeItem(matches[0]) : null;
  const street = streets?.texts.includes(text) ? streets.texts.indexOf(text) : simpleStreets().indexOf(wanted);
  return street > 0 ? { kind: "streets", id: street } : null;
}
