import { emptyArms } from './arms.js';
import type { Arms } from './arms.js';

/** The chance that the truth ever lies outside a region of full width. */
const DELTA = 0.05;
/** No two distributions are further apart. */
const EVERYTHING = 2;

/** The arms that counts leave open: each row lies within an L1 distance of its centre. */
export interface Region {
  readonly centre: Arms;
  /** Shape [arm][action][from]. */
  readonly radii: Float64Array;
}

export interface Confidence {
  /** In the whole program, of which the counts may be a part. */
  readonly people: number;
  readonly periods: number;
  /** A multiple of the radius that the regret bound needs. */
  readonly width: number;
}

/** With n the count of a row, its radius is width × √(2S·log(4S·people·periods⁴/δ) / n). */
export function confidenceRegion(counts: Arms, { people, periods, width }: Confidence): Region {
  const { stateCount: size, transitions } = counts;
  const first = width * Math.sqrt(2 * size * Math.log((4 * size * people * periods ** 4) / DELTA));
  const centre = { stateCount: size, transitions: new Float64Array(transitions.length) };
  const radii = new Float64Array(transitions.length / size);
  for (let row = 0; row < radii.length; row++) {
    let total = 0;
    for (let at = row * size; at < (row + 1) * size; at++) total += transitions[at];
    for (let at = row * size; at < (row + 1) * size; at++) {
      centre.transitions[at] = total > 0 ? transitions[at] / total : 1 / size;
    }
    radii[row] = total > 0 ? first / Math.sqrt(total) : EVERYTHING;
  }
  return { centre, radii };
}

/**
 * Writes the distribution within a row's ball under which `worth` has its greatest mean: half the
 * radius moves to the best state, from the worst ones first.
 */
export function tiltRow(
  { centre, radii }: Region,
  row: number,
  worth: (to: number) => number,
  into: Float64Array,
): void {
  const size = centre.stateCount;
  const at = row * size;
  let best = 0;
  for (let to = 0; to < size; to++) {
    into[at + to] = centre.transitions[at + to];
    if (worth(to) > worth(best)) best = to;
  }
  let left = radii[row] / 2;
  while (left > 0) {
    let worst = -1;
    for (let to = 0; to < size; to++) {
      if (to !== best && into[at + to] > 0 && (worst < 0 || worth(to) < worth(worst))) worst = to;
    }
    if (worst < 0) break;
    const moved = Math.min(left, into[at + worst]);
    into[at + worst] -= moved;
    into[at + best] += moved;
    left -= moved;
  }
  // Exactly 1, so that people of whom as little is known are tied, whatever the rounding.
  if (left > 0) into[at + best] = 1;
}

/** The corner of a region at which each row, counted as in `radii`, is tilted toward its `worth`. */
export function corner(region: Region, worth: (row: number, to: number) => number): Arms {
  const { stateCount } = region.centre;
  const arms = emptyArms(region.radii.length / (2 * stateCount), stateCount);
  for (let row = 0; row < region.radii.length; row++) {
    tiltRow(region, row, (to) => worth(row, to), arms.transitions);
  }
  return arms;
}
