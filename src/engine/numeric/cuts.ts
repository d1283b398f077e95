/** The most places at which a cut-off is looked for. */
const CANDIDATES = 1000;
const MOST_CUT_OFFS = 6;
/** The χ² that a cut-off must reach. The best of 1,000 places seldom does so by chance. */
const LEAST_GAIN = 16;
const FEWEST_ON_A_SIDE = 20;

/** How many of the ascending `cuts` a value has reached; −1 for a blank. */
export function bandOf(value: number, cuts: readonly number[]): number {
  if (Number.isNaN(value)) return -1;
  let [low, high] = [0, cuts.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (cuts[middle] <= value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Where each band but the first begins, for bands of about equal size. A common value has its own. */
export function evenCuts(values: Float64Array, bands: number): number[] {
  const sorted = values.filter(Number.isFinite).sort();
  const size = sorted.length / bands;
  const cuts: number[] = [];
  for (let from = 0, to = 0, begun = 0; from < sorted.length; from = to) {
    while (sorted[to] === sorted[from]) to++;
    if (from === 0 || (from - begun < size && to - from < size)) continue;
    cuts.push(sorted[from]);
    begun = from;
  }
  return cuts;
}

/** The values at which the mean outcome jumps, by binary segmentation, the clearest first. */
export function cutOffs(values: Float64Array, outcomes: ArrayLike<number>): number[] {
  const places = evenCuts(values, CANDIDATES);
  // Running totals, over the bands before each, of 1, the outcome and its square.
  const [counts, sums, squares] = [0, 1, 2].map(() => new Float64Array(places.length + 2));
  values.forEach((value, i) => {
    const after = bandOf(value, places) + 1;
    if (after === 0) return;
    counts[after]++;
    sums[after] += outcomes[i];
    squares[after] += outcomes[i] ** 2;
  });
  for (const totals of [counts, sums, squares]) {
    for (let k = 1; k < totals.length; k++) totals[k] += totals[k - 1];
  }
  const meanOf = (totals: Float64Array, from: number, to: number): number =>
    (totals[to] - totals[from]) / (counts[to] - counts[from]);
  const gainOf = (from: number, at: number, to: number): number => {
    const [below, above] = [counts[at] - counts[from], counts[to] - counts[at]];
    if (Math.min(below, above) < FEWEST_ON_A_SIDE) return 0;
    const variance = meanOf(squares, from, to) - meanOf(sums, from, to) ** 2;
    const jump = meanOf(sums, from, at) - meanOf(sums, at, to);
    return jump ** 2 / (variance * (1 / below + 1 / above));
  };

  const edges = [0, places.length + 1];
  const found: number[] = [];
  while (found.length < MOST_CUT_OFFS) {
    let best = { gain: LEAST_GAIN, at: 0, next: 0 };
    for (let next = 1; next < edges.length; next++) {
      for (let at = edges[next - 1] + 1; at < edges[next]; at++) {
        const gain = gainOf(edges[next - 1], at, edges[next]);
        if (gain > best.gain) best = { gain, at, next };
      }
    }
    if (best.at === 0) break;
    edges.splice(best.next, 0, best.at);
    found.push(places[best.at - 1]);
  }
  return found;
}

/** Each cut once, in ascending order. */
export function mergedCuts(...some: readonly (readonly number[])[]): number[] {
  return [...new Set(some.flat())].sort((a, b) => a - b);
}
