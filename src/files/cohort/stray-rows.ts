import { MAX_STATES, UNKNOWN } from '../../engine/cohort/history.js';
import { LIMITS } from '../limits.js';
import { topSoundState } from '../meaning/strays.js';
import type { Counts } from '../meaning/strays.js';
import { settingName } from '../settings.js';
import type { Table } from '../table.js';
import type { Timeline } from '../timeline.js';
import type { NumberedRows } from './rows.js';

interface Stray {
  readonly field: 'state' | 'period';
  readonly why: string;
}

export function countStates({
  period,
  state,
}: NumberedRows): Record<'byPeriod' | 'byState', Counts> {
  // No period is further than the limit from any other, so each has a place around the first row's.
  const first = (period.at(0) ?? 0) - LIMITS.periods;
  const [byPeriod, byState] = [new Int32Array(2 * LIMITS.periods), new Int32Array(MAX_STATES)];
  for (let i = 0; i < state.length; i++) {
    if (state[i] === UNKNOWN) continue;
    byPeriod[period[i] - first]++;
    byState[state[i]]++;
  }
  const used = (counts: Int32Array, from: number): Counts =>
    new Map(
      [...counts.entries()].flatMap(([place, count]) => (count > 0 ? [[from + place, count]] : [])),
    );
  return { byPeriod: used(byPeriod, first), byState: used(byState, 0) };
}

/** By position, the rows of a history that would reshape the program. */
export function straysAmong(
  rows: NumberedRows,
  timeline: Timeline,
  { name, settings }: Table,
): Map<number, Stray> {
  const { byPeriod, byState } = countStates(rows);
  const periods = timeline.dropStrays(name, byPeriod);
  const isFixed = settings.asWritten === true || settings.stateCount !== undefined;
  const top = isFixed ? MAX_STATES : topSoundState(byState, settings.earlier?.topState);
  const tooHigh = `The state stands apart from the others, which go up to ${top}. Check it for a slip, or set ${settingName('asWritten', settings)}.`;

  const strays = new Map<number, Stray>();
  if (periods.size === 0 && Math.max(...byState.keys()) <= top) return strays;
  rows.state.forEach((state, position) => {
    const why = state > top ? tooHigh : periods.get(rows.period[position]);
    if (why) strays.set(position, { field: state > top ? 'state' : 'period', why });
  });
  return strays;
}
