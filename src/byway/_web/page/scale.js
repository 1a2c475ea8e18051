// Harm as colour. The ramp darkens steadily within blue, and single points of failure differ in shape
// as well as in hue, so nothing rests on telling red from green.

const RAMP = ["#bcc1c9", "#a3cbe0", "#62a8d1", "#2f7ab9", "#1a4a94", "#0b1d51"];
const CRITICAL = RAMP.length;
const COLOURS = [...RAMP, "#c8500a"];
const QUANTILES = [0.4, 0.7, 0.9, 0.98];

// Classes for one kind of item: 0 for no harm, then by added distance, and CRITICAL if it cuts something off.
function classify(harms) {
  const positive = Float64Array.from(harms.added_distance.filter(Boolean)).sort();
  const at = (share) => Number(positive[Math.floor(share * positive.length)].toPrecision(2));
  const steps = positive.length ? [...new Set(QUANTILES.map(at))].filter((step) => step <= positive.at(-1)) : [];
  const lightest = RAMP.length - 1 - steps.length;
  const shades = harms.added_distance.map((added) => added && lightest + steps.filter((step) => added >= step).length);
  return { steps, lightest, shades, classes: shades.map((shade, id) => (harms.cut_off[id] ? CRITICAL : shade)) };
}

function swatch(grade) {
  const dot = element("i", { className: grade === CRITICAL ? "dot critical" : "dot" });
  dot.style.background = COLOURS[grade];
  return dot;
}

function drawLegend(scales, onToggle) {
  const ramp = (title, { steps, lightest, shades }) => {
    const labels = shades.some(Boolean) ? ["> 0", ...steps.map((step) => `≥ ${briefly(step)}`)] : [];
    const cells = [["none", 0], ...labels.map((label, index) => [label, lightest + index])].map(([label, grade]) => {
      const cell = element("span", {}, label);
      cell.style.borderColor = RAMP[grade];
      return cell;
    });
    return element("div", {}, `${title}: total ${network.unit} added`, element("div", { className: "ramp" }, ...cells));
  };
  const parts = [ramp("Node fails", scales.nodes), ramp("Link fails", scales.links)];
  if (Object.values(scales).some((scale) => scale.classes.includes(CRITICAL))) {
    const box = element("input", { type: "checkbox", checked: true, onchange: () => onToggle(box.checked) });
    parts.push(
      element(
        "label",
        {},
        box,
        swatch(CRITICAL),
        element("i", { className: "key bridge" }),
        "Single points of failure",
      ),
    );
  }
  if (network.computedLayout) parts.push(element("div", {}, "Positions are computed: the file has none."));
  $("legend").replaceChildren(...parts);
}
