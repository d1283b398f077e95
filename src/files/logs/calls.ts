import { DAY_MS } from '../cells/dates.js';
import type { LocalTime } from '../cells/times.js';
import { placerOf } from '../cells/words.js';
import type { Placer } from '../cells/words.js';
import { judge } from '../meaning/judge.js';
import type { Counts } from '../meaning/strays.js';
import type { Emit } from '../reading.js';
import type { Roster } from '../roster.js';
import type { ReadSettings } from '../settings.js';
import type { Source } from '../source.js';
import { Table } from '../table.js';
import { LogReading } from './log.js';
import type { Attempt } from './log.js';
import { unpackTime } from './packed-times.js';
import type { PackedTime } from './packed-times.js';
import type { Result } from './results.js';

export interface ServiceCall extends Attempt {
  /** True unless the file says otherwise. */
  readonly reached: boolean;
}

export class CallsReading extends LogReading<ServiceCall> {
  /** Without calls that are marked as staff's, the others may be theirs, placed through an API. */
  hasStaffCalls = false;

  /**
   * One call with a wrong year would make the log seem to cover all the time between, in which
   * nobody would count as called. So calls are given only once all are read, without any that are
   * far from the others and from the weeks that have states.
   */
  override async each(emit: Emit<ServiceCall>, states?: Counts): Promise<void> {
    const calls: ServiceCall[] = [];
    const counts = new Map<number, number>();
    await super.each((call) => {
      calls.push(call);
      counts.set(call.week, (counts.get(call.week) ?? 0) + 1);
    });
    const distant = this.timeline.dropDistant(counts, states);
    for (const call of calls) {
      const why = distant.get(call.week);
      if (why) this.warnings.add(why, call.row);
      else emit(call);
    }
  }

  protected recordOf(attempt: Attempt, result: Result): ServiceCall {
    return { ...attempt, reached: result === 'answered' || result === null };
  }

  protected whyNotFrom(placer: Placer): string | undefined {
    if (placer === 'person') return 'the person called in';
    return placer === 'machine' && this.hasStaffCalls
      ? "it is a message, and not a worker's call"
      : undefined;
  }

  protected override finish(): void {
    super.finish();
    if (this.has('reached') || !this.table.columns.some((column) => column.isUndecided)) return;
    this.warnings.add(
      'No column was found to say whether a call got through, so all count as reached. If one does, give it the role "reached" in a mapping.',
    );
  }
}

/** Reads the calls that health workers made, with a row for each attempt. */
export async function readCalls(
  source: Source,
  roster: Roster,
  settings: ReadSettings = {},
): Promise<CallsReading> {
  const table = await Table.open(source, 'calls', { countKnown: roster.countKnown, ...settings });
  const reading = new CallsReading(table, await judge(table), roster);
  for (const column of table.columnsOf('direction')) {
    await table.survey(
      (cells) => (reading.hasStaffCalls ||= placerOf(column.textIn(cells)) === 'staff'),
    );
  }
  return reading;
}

/** The first and last weeks in which the logs have a call. */
export interface CalledWeeks {
  readonly first: number;
  readonly last: number;
}

/** Staff may go this many weeks without a call. Further from the log, its silence shows nothing. */
const QUIET_WEEKS = 4;

/** Whether a row with no logged call is known to have had none. */
export function isCoveredBy({ first, last }: CalledWeeks, period: number): boolean {
  return period >= first - 1 - QUIET_WEEKS && period <= last + QUIET_WEEKS;
}

export const UNKNOWN_ORDER =
  "It is not known whether the call came before that week's first message. It is taken to have, and so to bear on that week's state.";

/**
 * The history row whose action a call is. A call in week w bears on week w's state, and so belongs
 * to row w − 1, unless it followed that week's first message: staff may have been reacting to it.
 * `firstMessage` is 0 if the person had none, and undefined if no listening log covers the week.
 */
export function rowOfCall(
  week: number,
  time: PackedTime,
  firstMessage: PackedTime | undefined,
): { period: number; sure: boolean } {
  if (!firstMessage) return { period: week - 1, sure: firstMessage === 0 };
  const [call, message] = [unpackTime(time), unpackTime(firstMessage)];
  const latest = ({ at, timed }: LocalTime): number => (timed ? at : at + DAY_MS - 1);
  if (call.at > latest(message)) return { period: week, sure: true };
  return { period: week - 1, sure: latest(call) <= message.at };
}
