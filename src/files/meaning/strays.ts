/** By period or by state, how many rows have it. */
export type Counts = ReadonlyMap<number, number>;

const STRAYS = {
  /** Periods this far from all others form a run of their own. */
  gap: 4,
  /** Weeks are distant if more than a year lies between them. */
  distance: 54,
  /** So many rows are few in any file, and so is this share of a large one. */
  rows: 2,
  share: 0.01,
  /** A top state that follows on from the rest is a stray only if it is rarer than this. */
  rareState: 0.002,
} as const;

function total(keys: Iterable<number>, counts: Counts): number {
  let sum = 0;
  for (const key of keys) sum += counts.get(key) ?? 0;
  return sum;
}

function ascending(counts: Counts): number[] {
  return [...counts.keys()].filter((key) => counts.get(key) !== 0).sort((a, b) => a - b);
}

/** The periods in order, cut wherever a gap parts them. */
function runsOf(counts: Counts, gap: number = STRAYS.gap): number[][] {
  const runs: number[][] = [];
  for (const period of ascending(counts)) {
    const run = runs.at(-1);
    if (run && period - run[run.length - 1] < gap) run.push(period);
    else runs.push([period]);
  }
  return runs;
}

/** Periods at either end that stand far from the rest, and have few rows and few people. */
export function strayPeriods(counts: Counts): number[] {
  const runs = runsOf(counts);
  const sizes = [...counts.values()].sort((a, b) => a - b);
  const usual = sizes[Math.floor(0.75 * sizes.length)];
  const few = Math.max(STRAYS.rows, STRAYS.share * total(counts.keys(), counts));
  const isStray = (run: number[]): boolean =>
    total(run, counts) <= few && run.every((period) => 2 * (counts.get(period) ?? 0) <= usual);
  const [first, last] = [
    runs.findIndex((run) => !isStray(run)),
    runs.findLastIndex((run) => !isStray(run)),
  ];
  return first < 0 ? [] : [...runs.slice(0, first), ...runs.slice(last + 1)].flat();
}

/** The weeks in order, cut wherever more than a year has no row. */
export function erasOf(counts: Counts): number[][] {
  return runsOf(counts, STRAYS.distance);
}

/**
 * Weeks with few rows that are more than a year from the others. They stand out by that alone, even
 * in a file so small that every week has few rows. Of two such eras that are alike, the later stays.
 * What is few is judged by the file's `own` counts, so that a program can resume after a pause.
 */
export function distantWeeks(counts: Counts, own: Counts): number[] {
  const eras = erasOf(counts);
  const sizes = eras.map((era) => total(era, counts));
  const main = sizes.lastIndexOf(Math.max(...sizes));
  const few = Math.max(STRAYS.rows, STRAYS.share * total(own.keys(), own));
  return eras.filter((_, era) => era !== main && sizes[era] <= few).flat();
}

/** The highest state that is no stray. `known` is the highest that the program has had. */
export function topSoundState(counts: Counts, known = 1): number {
  const states = ascending(counts);
  const all = total(states, counts);
  let top = known;
  for (const [position, state] of states.entries()) {
    const above = total(states.slice(position), counts);
    const skipped = state - top - 1;
    const isRare = above <= STRAYS.rows && above < STRAYS.rareState * all;
    const isFew = above <= Math.max(STRAYS.rows, STRAYS.share * all) && 3 * above < all;
    if (skipped > 1 || (skipped === 1 && isFew) || (skipped === 0 && isRare)) break;
    top = Math.max(top, state);
  }
  return top;
}

/** Whether numbered periods run up to 52 or 53, and on from 1 as weeks do at New Year. */
export function wrapsAtNewYear(counts: Counts): boolean {
  const runs = runsOf(counts);
  const last = runs.at(-1)?.at(-1);
  return runs.length === 2 && runs[0][0] <= 2 && runs[0][0] >= 1 && (last === 52 || last === 53);
}

/** A lone week at either end that would fill a place beside the others, were its year one off. */
export function weekInWrongYear(counts: Counts): number | undefined {
  const runs = runsOf(counts);
  const fills = (week: number): boolean =>
    !counts.has(week) && (counts.has(week - 1) || counts.has(week + 1));
  const ends =
    runs.length < 2
      ? []
      : ([
          [runs[0], 1],
          [runs[runs.length - 1], -1],
        ] as const);
  return ends.find(
    ([run, sign]) => run.length === 1 && [52, 53].some((year) => fills(run[0] + sign * year)),
  )?.[0][0];
}
