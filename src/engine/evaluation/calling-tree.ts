import { bandOf, evenCuts } from '../numeric/cuts.js';
import { sum } from '../numeric/statistics.js';
import { departs, talliesBy } from './call-tallies.js';
import { countsOf } from './groups.js';

const MOST_LEAVES = 24;
const FEWEST_ROWS = 20;
/** The places at which a number may be cut. */
const BANDS = 2000;
/** The fall in deviance that a split must bring. The best of thousands seldom does so by chance. */
const LEAST_GAIN = 30;
/** Levels with no order can be parted in many ways, so each adds this to what is asked. */
const GAIN_PER_LEVEL = 2;
/** A tree's deviance, as a share of a regression's. */
const FAR_BETTER = 0.85;
const FALSE_ALARM = 1e-4;

/** Something that staff could go by, with a level for each row. */
export interface Variable {
  readonly width: number;
  readonly slot: Uint16Array;
  /** Whether it is split only at a cut-off. */
  readonly ordered?: boolean;
}

interface Split {
  readonly gain: number;
  readonly goesLeft: (row: number) => boolean;
}

/** A number as an ordered variable, blanks first. `owner` says whose value each row has. */
export function orderedVariable(values: Float64Array, owner?: Int32Array): Variable {
  const cuts = evenCuts(values, BANDS);
  const bands = new Uint16Array(values.length).map((_, i) => bandOf(values[i], cuts) + 1);
  const slot = owner ? new Uint16Array(owner.length).map((_, i) => bands[owner[i]]) : bands;
  return { width: cuts.length + 2, slot, ordered: true };
}

/** Minus twice the log likelihood of so many calls among so many rows, at their own rate. */
function deviance(calls: number, rows: number): number {
  if (calls === 0 || calls === rows) return 0;
  return -2 * (calls * Math.log(calls / rows) + (rows - calls) * Math.log(1 - calls / rows));
}

function splitBy({ width, slot, ordered }: Variable, rows: Int32Array, action: Int8Array): Split {
  const [sizes, calls] = [new Int32Array(width), new Int32Array(width)];
  let allCalls = 0;
  for (const row of rows) {
    sizes[slot[row]]++;
    calls[slot[row]] += action[row];
    allCalls += action[row];
  }
  const levels = [...sizes.keys()].filter((level) => sizes[level] > 0);
  if (!ordered) levels.sort((a, b) => calls[a] / sizes[a] - calls[b] / sizes[b]);

  const whole = deviance(allCalls, rows.length) - (ordered ? 0 : GAIN_PER_LEVEL * levels.length);
  let [size, called, gain, taken] = [0, 0, 0, 0];
  levels.forEach((level, k) => {
    size += sizes[level];
    called += calls[level];
    if (Math.min(size, rows.length - size) < FEWEST_ROWS) return;
    const fall = whole - deviance(called, size) - deviance(allCalls - called, rows.length - size);
    if (fall > gain) [gain, taken] = [fall, k + 1];
  });
  const isLeft = new Uint8Array(width);
  for (const level of levels.slice(0, taken)) isLeft[level] = 1;
  return { gain, goesLeft: (row) => isLeft[slot[row]] === 1 };
}

/**
 * A classification tree of who was called (Breiman et al., 1984), grown best split first. It finds
 * the sharp rules that a logistic regression blurs, such as "lapsed, with a risk over 70".
 */
export function callingTree(variables: readonly Variable[], action: Int8Array): Variable {
  const leafOf = (rows: Int32Array): Split & { rows: Int32Array } => ({
    rows,
    ...variables
      .map((one) => splitBy(one, rows, action))
      .reduce((a, b) => (b.gain > a.gain ? b : a)),
  });
  const leaves = [leafOf(new Int32Array(action.length).map((_, row) => row))];
  while (leaves.length < MOST_LEAVES) {
    const [{ gain, rows, goesLeft }] = leaves.sort((a, b) => b.gain - a.gain);
    if (gain < LEAST_GAIN) break;
    leaves.splice(
      0,
      1,
      leafOf(rows.filter(goesLeft)),
      leafOf(rows.filter((row) => !goesLeft(row))),
    );
  }
  const slot = new Uint16Array(action.length);
  leaves.forEach(({ rows }, leaf) => {
    for (const row of rows) slot[row] = leaf;
  });
  return { width: leaves.length, slot };
}

/**
 * Whether a tree has found a rule that a regression's `chances` miss: it fits the calls far better,
 * or one of its leaves had a single action, which the regression thought a matter of chance.
 */
export function knowsBetter(
  { slot, width }: Variable,
  action: Int8Array,
  chances: Float64Array,
): boolean {
  const sizes = countsOf(slot, width);
  const calls = countsOf(
    slot.filter((_, row) => action[row] === 1),
    width,
  );
  const own = sum(sizes.map((size, leaf) => deviance(calls[leaf], size)));
  const other = -2 * sum(chances.map((chance, row) => Math.log(action[row] ? chance : 1 - chance)));
  if (own < FAR_BETTER * other) return true;
  return [...talliesBy({ action, propensity: chances }, (row) => slot[row])].some(
    ([leaf, tally]) => calls[leaf] % sizes[leaf] === 0 && departs(tally, FALSE_ALARM / width, 0),
  );
}
