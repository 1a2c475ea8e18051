// The content, and small helpers. An "item" is {kind, id}, where the kind is "nodes", "links", "streets",
// "origins" or "facilities". Users' text only ever reaches the page as text nodes.

// Turns each packed column into a typed array.
function unpack(value) {
  if (Array.isArray(value) && value[0]?.constructor === Object) return value.map(unpack);
  if (value?.constructor !== Object) return value;
  if (!value.packed) return Object.fromEntries(Object.entries(value).map(([name, part]) => [name, unpack(part)]));
  const text = atob(value.bytes),
    bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return new globalThis[`${value.packed}Array`](bytes.buffer);
}

const $ = (id) => document.getElementById(id);
const content = unpack(JSON.parse($("content").textContent));
const { network, trips, origins, facilities } = content;
const counts = { nodes: network.labels.length, links: network.tail.length };

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// A value that is worked out when it is first needed.
function lazy(make) {
  let value;
  return () => (value ??= make());
}

const range = (count) => Array.from({ length: count }, (_, index) => index);
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const sameItem = (one, other) => one?.kind === other?.kind && one?.id === other?.id;
const nodeByLabel = lazy(() => new Map(network.labels.map((label, node) => [label, node])));
const isLan = (node) => Boolean(network.isLan?.[node]);
const isNoTransit = (node) => Boolean(network.noTransit?.[node]);
const otherEnd = (link, node) => network.tail[link] + network.head[link] - node;

const incidence = lazy(() => {
  const first = new Int32Array(counts.nodes + 2),
    links = new Int32Array(2 * counts.links);
  for (const ends of [network.tail, network.head]) for (const node of ends) first[node + 2]++;
  for (let node = 2; node < first.length; node++) first[node] += first[node - 1];
  for (const ends of [network.tail, network.head]) ends.forEach((node, link) => (links[first[node + 1]++] = link));
  return { first, links };
});
const linksAt = (node) => incidence().links.subarray(incidence().first[node], incidence().first[node + 1]);

// The links between the same two nodes as this one, and whether they are more than one road's two directions.
const bundles = [];
function bundleOf(link) {
  if (!bundles[link]) {
    const ends = [network.tail[link], network.head[link]];
    const [near, far] = ends.sort((one, other) => linksAt(one).length - linksAt(other).length);
    const links = [...new Set(linksAt(near))].filter((each) => otherEnd(each, near) === far);
    const leaves = (each, node) =>
      network.twoWay[each] || network[network.backward[each] ? "head" : "tail"][each] === node;
    const bundle = { links, isParallel: ends.some((node) => links.filter((each) => leaves(each, node)).length > 1) };
    for (const each of links) bundles[each] = bundle;
  }
  return bundles[link];
}

// The nodes along a route. They come from its links, because JSON would round a large integer label.
function nodesAlong(source, links) {
  const nodes = [source];
  for (const link of links) nodes.push(otherEnd(link, nodes.at(-1)));
  return nodes;
}

// The state lives in the URL's fragment, so a view can be shared. In a notebook the page has no URL to change.
const address = {
  read: () => new URLSearchParams(location.hash.slice(1)),
  write(changes) {
    if (location.protocol === "about:") return;
    const state = address.read();
    for (const [name, values] of Object.entries(changes)) {
      state.delete(name);
      for (const value of values) state.append(name, value);
    }
    if (`${state}` !== `${address.read()}`) history.replaceState(null, "", `#${state}`);
  },
};

async function ask(path, parameters) {
  const options = parameters && { method: "POST", body: JSON.stringify(parameters) };
  const response = await fetch(`api/${path}`, options).catch(() => {
    throw new Error("The server does not answer. Is “byway serve” still running?");
  });
  const body = await response.json();
  if (!response.ok) throw new Error(body.error);
  return unpack(body);
}
