// Ties the parts together. A report has its topics inside; the live page fetches each when it is ready.

const TABS = { failures: "Worst failures", closures: "Closures", load: "Load" };
const isRoads = Boolean(bends) || (ladder === TIMES && network.unit !== "ms") || /time/i.test(network.weight);
const FIRST_TAB = content.given ? "closures" : content.hasLoad && !isRoads ? "load" : "failures";
const topics = {},
  waiting = {
    failures: "Ranking every failure",
    load: "Finding the worst loads",
    closures: "Working out the closures",
  };
let tab = FIRST_TAB,
  selected = null,
  scenario = null,
  outlines = [];

const map = new NetworkMap($("map"), {
  onPick: (item) => (whatIf ? item && whatIf.pick(item) : select(item)),
  describe: (item) => topics[tab]?.describe(item) ?? "",
});
const table = new ListTable({ onChoose: choose, onHover: (hovered) => map.update({ hovered }), onSearch: findStreets });
const whatIf = content.live
  ? new WhatIf(map, { onScenario: showScenario, onArea: () => tab === "load" || openTab("closures") })
  : null;

function choose(item) {
  select(item);
  map.reveal(item);
}

function select(item) {
  const topic = topics[tab];
  selected = item;
  if (item && topic?.choices[item.kind] && topic.choice !== item.kind) ((topic.choice = item.kind), showTopic());
  showSelected();
  address.write({
    node: item?.kind === "nodes" ? [network.labels[item.id]] : [],
    link: item?.kind === "links" ? [item.id] : [],
  });
}

function showSelected() {
  const topic = topics[tab];
  map.update({ selected });
  $("detail").hidden = !selected || !topic;
  if (selected && topic)
    $("detail").replaceChildren(
      element("b", {}, headingOf(selected)),
      ". ",
      topic.describe(selected),
      ...(topic.actions?.(selected) ?? []),
    );
  table.select(selected);
}

// Marks the streets that hold a text, and if asked goes to them.
function findStreets(wanted, goThere) {
  const matches = wanted.length > 2 ? simpleStreets().map((name) => name.includes(wanted)) : [];
  const found = matches.includes(true) ? range(counts.links).filter((link) => matches[streets.of[link]]) : [];
  map.update({ found: found.length > CROWD / 3 ? [] : found });
  if (goThere)
    map.reveal(
      ...(found.length ? found.map((id) => ({ kind: "links", id })) : table.shown.slice(0, 1).map(([item]) => item)),
    );
}

function fillSwitch(group, titles, current, onChoose) {
  const hadFocus = group.contains(document.activeElement);
  const button = ([name, title]) =>
    element("button", { id: `show-${name}`, ariaPressed: name === current, onclick: () => onChoose(name) }, title);
  group.replaceChildren(...Object.entries(titles).map(button));
  if (hadFocus) $(`show-${current}`)?.focus();
}

function openTab(name) {
  tab = name;
  address.write({ show: name === FIRST_TAB ? [] : [name] });
  if (whatIf) ((whatIf.failsFirst = tab !== "failures"), whatIf.arm());
  showTopic();
}

function showTabs() {
  const offered = { failures: true, closures: Boolean(topics.closures) || tab === "closures", load: content.hasLoad };
  fillSwitch($("tabs"), Object.fromEntries(Object.entries(TABS).filter(([name]) => offered[name])), tab, openTab);
}

// A part of a sentence: text, or an item to click.
function mention(part) {
  if (!part.kind) return part;
  const state = new URLSearchParams(part.kind === "nodes" ? { node: network.labels[part.id] } : { link: part.id });
  const onclick = (event) => (event.preventDefault(), choose(part));
  return element("a", { href: `#${state}`, title: headingOf(part), onclick }, mentionOf(part));
}

// On the live page the areas stay in sight, since the routes go round them.
const showLook = () => map.setLook({ areas: content.live ? outlines : [], ...(topics[tab]?.look() ?? plainLook()) });

function showTopic() {
  const topic = topics[tab];
  showTabs();
  fillSwitch(
    $("choices-shown"),
    topic?.choices ?? {},
    topic?.choice,
    (choice) => ((topic.choice = choice), showTopic()),
  );
  $("summary").replaceChildren(...(topic?.sentences() ?? []).map((parts) => element("li", {}, ...parts.map(mention))));
  $("legend").replaceChildren(
    ...(topic?.legend() ?? facilityKey()),
    ...nodeKeys(),
    ...(frame ? [] : [legendKey("Positions are computed: the file has none.")]),
  );
  showLook();
  table.setList(topic?.list() ?? null);
  if (!topic) $("status").textContent = waiting[tab];
  showSelected();
}

function addTopic(name, figures) {
  topics[name] =
    name === "failures"
      ? new FailuresTopic(figures, showTopic)
      : new LoadTopic(figures, whatIf && ((items) => whatIf.fail(items)));
  if (name === "load") Object.assign(topics.load, { areas: outlines }).setScenario(scenario?.load);
  else if (selected)
    topics.failures.choice = topics.failures.choices[selected.kind] ? selected.kind : topics.failures.choice;
}

function setScenario(found, areas) {
  [scenario, outlines] = [found, areas];
  topics.closures = found && new ClosuresTopic(found.closures, areas);
  if (topics.load) Object.assign(topics.load, { areas }).setScenario(found?.load);
}

function showScenario(found, areas) {
  setScenario(found, areas);
  if (tab === "failures") (showTabs(), showLook());
  else openTab(found || tab === "load" ? tab : "failures");
}

// A better ranking takes the place of an estimate, and all that the user has chosen stays.
function replaceRanking(figures) {
  const { choice, showsCuts } = topics.failures;
  topics.failures = Object.assign(new FailuresTopic(figures, showTopic), { choice, showsCuts });
  if (tab === "failures") table.keepingPlace(showTopic);
}

function showPending({ progress, stage, error }) {
  const next = stage === "ranking" ? "the exact one" : "a better one",
    outlook = error ?? `Working out ${next}: ${Math.floor(100 * progress)}%`;
  $("pending").hidden = !topics.failures?.ranking.sweeps || (progress === undefined && !error);
  $("pending").textContent = `The ranking is an estimate. ${outlook}`;
}

async function awaitTopic(name, route, seen = 0) {
  const state = await ask(`${route}?seen=${seen}`).catch((error) => ({ error: error.message }));
  if (state.result && name === "failures" && topics.failures) replaceRanking(state.result);
  else if (state.result) (addTopic(name, state.result), tab === name && showTopic());
  if (name === "failures") showPending(state);
  if (!topics[name]) {
    waiting[name] = state.error ?? `${waiting[name].split(":")[0]}: ${Math.floor(100 * state.progress)}%`;
    if (tab === name) $("status").textContent = waiting[name];
  }
  if ("progress" in state) setTimeout(() => awaitTopic(name, route, state.edition), 400);
}

function restore() {
  const state = address.read(),
    view = (state.get("view") ?? "").split("_").map(Number);
  const node = network.labels.indexOf(state.get("node")),
    link = state.get("link");
  const hasClosures = content.live
    ? [...state.keys()].some((name) => name.startsWith("without_")) || (content.given && !state.has("reopen"))
    : content.given;
  const offered = { failures: true, load: content.hasLoad, closures: hasClosures };
  if (view.length === 3 && view.every(Number.isFinite)) map.view.set(...view);
  else map.view.fit();
  whatIf?.restore(state);
  openTab([state.get("show"), FIRST_TAB, "failures"].find((name) => Object.hasOwn(offered, name) && offered[name]));
  select(
    node >= 0 ? nodeItem(node) : /^\d+$/.test(link) && link < counts.links ? { kind: "links", id: Number(link) } : null,
  );
}

$("size").textContent = network.size;
Object.assign($("credit"), { textContent: network.credit, hidden: !network.credit });
addEventListener("hashchange", restore);
addEventListener("keydown", (event) => event.key === "Escape" && !map.sketch && select(null));
if (content.ranking) addTopic("failures", content.ranking);
if (content.load) addTopic("load", content.load);
if (content.scenario) setScenario(content.scenario, content.given.outlines);
restore();
map.resize();
if (content.live) awaitTopic("failures", "ranking");
if (content.live && content.hasLoad) awaitTopic("load", "load");
