// Colours, and the pieces of a legend. The ramp darkens steadily within blue, and what is cut off or overloaded
// differs in shape as well as in hue, so nothing rests on telling red from green.

const RAMP = ["#bcc1c9", "#a3cbe0", "#62a8d1", "#2f7ab9", "#1a4a94", "#0b1d51"];
const CRITICAL = "#c8500a",
  MINOR = "#eeb98f",
  CLOSED = "#8c1129",
  FACILITY = "#0a7d4f";

const RAMP_LINES = RAMP.map((colour, shade) => ({
  colour,
  width: (isStreetMap ? 1.2 : 1.4) + 0.5 * shade,
  least: (counts.links > 20000 ? 0.45 : 0.7) + 0.07 * shade * shade,
  fame: 1 + shade * shade,
}));
const plainNode = { colour: isSmall && !isStreetMap ? "#8a94a1" : RAMP[0], radius: isStreetMap ? 2 : 3.4 };
const plainNodes = () => ({ kind: "nodes", styles: [plainNode], grades: new Uint8Array(counts.nodes) });
const facilityMarks = () =>
  !facilities
    ? []
    : [
        {
          kind: "facilities",
          styles: [{ colour: FACILITY, radius: 6, least: 4.2, shape: "square" }],
          grades: new Uint8Array(facilities.nodes.length),
        },
      ];
const plainLook = () => ({
  styles: RAMP_LINES,
  links: new Uint8Array(counts.links),
  marks: [plainNodes(), ...facilityMarks()],
});

// `shape` is a class of page.css: "dot", "diamond", "square", "bar", "ring", "line", "dashes" or "patch".
function swatch(colour, shape = "dot") {
  const made = element("i", { className: `swatch ${shape}` });
  made.style.color = colour;
  return made;
}

const legendKey = (text, ...swatches) => element("div", { className: "entry" }, ...swatches, text);
const facilityKey = () => (facilities ? [legendKey("Facility", swatch(FACILITY, "square"))] : []);
const nodeKeys = () => [
  ...(network.isLan ? [legendKey("LAN", swatch("#8a94a1", "bar"))] : []),
  ...(network.noTransit ? [legendKey(`No transit (${NO_TRANSIT})`, swatch(INK, "ring"))] : []),
];

function legendRamp(title, steps) {
  const cells = steps.map(([label, colour]) => {
    const cell = element("span", {}, label);
    cell.style.borderColor = colour;
    return cell;
  });
  return element("div", {}, title, element("div", { className: "ramp" }, ...cells));
}
