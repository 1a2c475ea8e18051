// How numbers are written: in km and minutes where the unit is known, and as shares and means where trips are many.

const numberFormat = (options) => new Intl.NumberFormat("en", options).format;
const exactly = numberFormat({ maximumFractionDigits: clamp(network.decimals, 0, 20) });
const wholly = numberFormat({ maximumFractionDigits: 0 });
const [tersely, closely, roughly] = [2, 3, 4].map((digits) => numberFormat({ maximumSignificantDigits: digits }));
const briefly = numberFormat({ maximumSignificantDigits: 3, notation: "compact" });
const showAmount = (value) => (value >= 1e7 ? briefly(value) : value >= 1000 ? wholly(value) : roughly(value));
const counted = (count, noun) => `${wholly(count)} ${count === 1 ? noun : noun.replace(/y$/, "ie") + "s"}`;
const capitalised = (text) => text[0].toUpperCase() + text.slice(1);
const showShare = (share) =>
  share > 0 && share < 1e-6 ? "< 0.0001%" : `${(share < 0.1 ? tersely : closely)(100 * share)}%`;

// Each is a unit, its size, and the number of them from which it is used.
const TIMES = [
  ["ms", 1e-3, 0],
  ["s", 1, 0],
  ["min", 60, 1],
  ["h", 3600, 3],
];
const LENGTHS = [
  ["m", 1, 0],
  ["km", 1000, 1],
];
const MILES = [
  ["ft", 1, 0],
  ["mi", 5280, 0.2],
];
const isMany = trips.total >= 1000;

// A small network whose weight is named for its unit, such as a column "km", keeps the file's own figures.
const keepsFigures = !isMany && network.weight === network.unit;
const ladder = !keepsFigures && [TIMES, LENGTHS, MILES].find((units) => units.some(([name]) => name === network.unit));

function showLength(value) {
  if (!ladder || !value || !Number.isFinite(value)) return showAmount(value);
  const amount = value * ladder.find(([name]) => name === network.unit)[1];
  const [name, size] =
    network.unit === "ms" && amount < 1 ? ladder[0] : ladder.findLast(([, each, least]) => amount >= least * each);
  const count = amount / size,
    isCoarse = count < 1 || (count < 10 && (name === "min" || name === "h"));
  return `${(count >= 1000 ? showAmount : isCoarse ? tersely : closely)(count)} ${name}`;
}

// One trip's distance: with no known unit, to its last digit.
const showDistance = (value) => (value === null ? "cut off" : ladder ? showLength(value) : exactly(value));
const quantity = ladder === TIMES ? "time" : "distance";

const inShares = isMany && !facilities;
const ALL_TRIPS = { pairs: "all trips", demand: "the demand", origins: "all origins", weight: "the origins' weight" }[
  trips.kind
];

// An amount of trips, in a table and in a sentence.
const showTrips = (amount) => (inShares && amount ? showShare(amount / trips.total) : showAmount(amount));
function tripsInWords(amount) {
  const share = showShare(amount / trips.total);
  if (inShares) return `${share} of ${ALL_TRIPS}`;
  if (trips.kind === "weight") return `${share} of ${ALL_TRIPS} (${showAmount(amount)})`;
  if (trips.kind === "demand") return `a demand of ${showAmount(amount)}`;
  const whole = Math.round(amount);
  return trips.kind === "pairs" ? counted(whole, "pair") : `${counted(whole, "origin")} (${share})`;
}

// A sum of added distance: of many trips, as the mean over all of them.
const showMean = (mean) => (ladder || !(mean < 1000) ? showLength(mean) : closely(mean));
const showAdded = (total) => (isMany ? showMean(total / trips.total) : showLength(total));
const addedInWords = (total, lengthened) =>
  isMany ? `${showMean(total / lengthened)} on average` : `${showLength(total)} in all`;

function countingInWords() {
  const unit = network.countsHops
    ? "Distances count hops"
    : ladder
      ? `Routes are shortest by “${network.weight}”`
      : `Distances are in ${keepsFigures ? network.unit : `the units of “${network.weight}”`}`;
  const nearest = facilities && `to the nearest of ${counted(facilities.nodes.length, "facility")}`;
  const counting = {
    pairs: `every ordered pair of ${network.isLan ? "routers" : "nodes"} counts as one trip`,
    demand: "each pair of nodes counts by its demand",
    origins: `each of ${counted(origins?.nodes.length ?? 0, "origin")} travels ${nearest}`,
    weight: `each of ${counted(origins?.nodes.length ?? 0, "origin")} travels ${nearest} and counts by its weight`,
  };
  return `${unit}, and ${counting[trips.kind]}.`;
}
