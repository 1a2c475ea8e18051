// The network, and how its parts and numbers are written. An "item" is {kind: "nodes" | "links", id}.
// Users' text only ever reaches the page as text nodes.

const content = JSON.parse(document.getElementById("content").textContent);
const network = content.network;
const counts = { nodes: network.labels.length, links: network.tail.length };
const nodeByLabel = new Map(network.labels.map((label, node) => [label, node]));

const $ = (id) => document.getElementById(id);

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const sameItem = (one, other) => one?.kind === other?.kind && one?.id === other?.id;
const shortName = (node) => network.names?.[node] || network.labels[node];

function nameOf({ kind, id }) {
  if (kind === "nodes")
    return network.names?.[id] ? `${network.names[id]} (${network.labels[id]})` : network.labels[id];
  return `${shortName(network.tail[id])} ${network.twoWay[id] ? "–" : "→"} ${shortName(network.head[id])}`;
}

function titleOf(item) {
  if (item.kind === "nodes") return nameOf(item);
  const own = network.linkIds?.[item.id];
  return `${nameOf(item)} (link ${item.id}${own ? `, id ${own}` : ""})`;
}

const numberFormat = (options) => new Intl.NumberFormat("en", options).format;
const exactly = numberFormat({ maximumFractionDigits: Math.min(Math.max(network.decimals, 0), 20) });
const wholly = numberFormat({ maximumFractionDigits: 0 });
const roughly = numberFormat({ maximumSignificantDigits: 4 });
const briefly = numberFormat({ maximumSignificantDigits: 3, notation: "compact" });
const showAmount = (value) => (value >= 1e7 ? briefly(value) : value >= 1000 ? wholly(value) : roughly(value));
const showDistance = (value) => (value === null ? "cut off" : exactly(value));

// The nodes along a route. They come from its links, because JSON would round a large integer label.
function nodesAlong(source, links) {
  const nodes = [source];
  for (const link of links) nodes.push(network.tail[link] + network.head[link] - nodes.at(-1));
  return nodes;
}

// The state lives in the URL's fragment, so a view can be shared.
const address = {
  read: () => new URLSearchParams(location.hash.slice(1)),
  write(changes) {
    const state = address.read();
    for (const [name, values] of Object.entries(changes)) {
      state.delete(name);
      for (const value of values) state.append(name, value);
    }
    if (`${state}` !== `${address.read()}`) history.replaceState(null, "", `#${state}`);
  },
};
