// Ties the parts together. A report has its ranking inside; the live page fetches it when it is ready.

let table = null;
const map = new NetworkMap($("map"), {
  onPick: (item) => (whatIf ? whatIf.pick(item) : select(item)),
  describe: (item) => table?.describe(item) ?? "",
});
const whatIf = content.ranking ? null : new WhatIf(map);

function select(item) {
  map.update({ selected: item });
  table?.select(item);
  address.write({
    node: item?.kind === "nodes" ? [network.labels[item.id]] : [],
    link: item?.kind === "links" ? [item.id] : [],
  });
}

function selectFromAddress() {
  const state = address.read(),
    node = nodeByLabel.get(state.get("node")),
    link = state.get("link");
  select(
    node !== undefined
      ? { kind: "nodes", id: node }
      : /^\d+$/.test(link) && link < counts.links
        ? { kind: "links", id: Number(link) }
        : null,
  );
}

function restore() {
  const view = (address.read().get("view") ?? "").split("_").map(Number);
  if (view.length === 3 && view.every(Number.isFinite)) map.view.set(...view);
  else map.view.fit();
  whatIf?.restore(address.read());
  selectFromAddress();
}

function showRanking(ranking) {
  const scales = { nodes: classify(ranking.nodes), links: classify(ranking.links) };
  const colour = (apart) => {
    const [nodes, links] = [scales.nodes, scales.links].map((scale) => (apart ? scale.classes : scale.shades));
    map.setGrades({ nodes, links }, ranking.nodes);
  };
  $("summary").replaceChildren(...ranking.sentences.map((sentence) => element("li", {}, sentence)));
  drawLegend(scales, colour);
  colour(true);
  table = new RankingTable(ranking, scales, {
    onChoose: (item) => (select(item), map.reveal(item)),
    onHover: (hovered) => map.update({ hovered }),
  });
  selectFromAddress();
}

async function awaitRanking() {
  const state = await ask("ranking", {}).catch((error) => ({ error: error.message }));
  if (state.ranking) return showRanking(state.ranking);
  $("status").textContent = state.error ?? `Ranking every failure: ${Math.floor(100 * state.progress)}%`;
  if (!state.error) setTimeout(awaitRanking, 400);
}

$("size").textContent = network.size;
addEventListener("hashchange", restore);
addEventListener("keydown", (event) => event.key === "Escape" && select(null));
restore();
if (content.ranking) showRanking(content.ranking);
else awaitRanking();
