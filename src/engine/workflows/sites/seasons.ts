import { periodLabel } from '../../cohort/periods.js';
import type { Calendar } from '../../cohort/periods.js';
import type { Transitions } from '../../cohort/transitions.js';
import { MIN_EVIDENCE } from '../../evaluation/log.js';
import { InputError } from '../../input-error.js';

const MOST_SEASONS = 12;
const USUAL_SEASONS = 3;

/** A past regime: the calls of the periods from `from` to `to`, and what came of them. */
export interface Season {
  readonly name: string;
  readonly from: number;
  readonly to: number;
}

export interface LoggedSeason extends Season {
  /** Its positions among the transitions. */
  readonly rows: Int32Array;
  readonly calls: number;
}

function equalStretches({ period }: Transitions, calendar: Calendar): Season[] {
  // The action of a row is the list of the period after it.
  const periods = [...new Set(period)].sort((a, b) => a - b).map((row) => row + 1);
  const count = Math.min(USUAL_SEASONS, periods.length);
  if (count < 2) {
    throw new InputError(
      'The history is too short to have seasons. It needs three periods or more.',
    );
  }
  const edge = (k: number): number => Math.round((k * periods.length) / count);
  return Array.from({ length: count }, (_, k) => {
    const [from, to] = [periods[edge(k)], periods[edge(k + 1) - 1]];
    return { name: `${periodLabel(from, calendar)} to ${periodLabel(to, calendar)}`, from, to };
  });
}

export function checkSeasons(seasons: readonly Season[]): void {
  if (seasons.length < 2 || seasons.length > MOST_SEASONS) {
    throw new InputError(`Name from 2 to ${MOST_SEASONS} seasons, or none for equal stretches.`);
  }
  seasons.forEach(({ name, from, to }, k) => {
    if (!(from <= to)) throw new InputError(`The season "${name}" ends before it starts.`);
    for (const other of seasons.slice(0, k)) {
      if (other.name === name) throw new InputError(`Two seasons are named "${name}". Rename one.`);
      if (other.from <= to && from <= other.to) {
        throw new InputError(`The seasons "${other.name}" and "${name}" overlap. Shorten one.`);
      }
    }
  });
}

/** The seasons asked for, or equal stretches of the history. Each must have enough to learn from. */
export function loggedSeasons(
  transitions: Transitions,
  calendar: Calendar,
  seasons: readonly Season[] = equalStretches(transitions, calendar),
): LoggedSeason[] {
  checkSeasons(seasons);
  const { period, action } = transitions;
  return seasons.map((season) => {
    const isWithin = (i: number): boolean => period[i] + 1 >= season.from && period[i] < season.to;
    const rows = period.map((_, i) => i).filter(isWithin);
    const calls = rows.reduce((count, i) => count + action[i], 0);
    if (Math.min(calls, rows.length - calls) < MIN_EVIDENCE) {
      throw new InputError(
        `The season "${season.name}" has ${calls} calls and ${rows.length - calls} periods without one, and needs ${MIN_EVIDENCE} of each. Choose longer seasons, within the history.`,
      );
    }
    return { ...season, rows, calls };
  });
}
