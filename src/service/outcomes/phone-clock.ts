import { firstDayOfWeek } from '../../engine/cohort/periods.js';
import { isoDate } from '../../files/cells/dates.js';
import type { Entry } from '../listings/entry.entity.js';
import type { Outcome } from '../listings/outcome.entity.js';
import { DAY_MS, later } from '../platform/clock.js';
import { rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { currentWeek, today, weeksOf } from '../programs/calendar.js';
import { Program } from '../programs/program.entity.js';

/** A clock within a day of the truth may only be set to the wrong zone, and is believed. */
const CLOCK_SLACK_MS = DAY_MS;
/** The caller's page offers days up to a week ahead by counting from the phone's own date. */
const COUNTED_DAYS = 7;

type Times = Pick<Outcome, 'at' | 'callLaterOn'>;
type Call = Pick<Entry, 'programId' | 'period' | 'person'>;

interface Known {
  /** When the period first had a list. */
  readonly listedAt: Date;
  /** The time of the outcome that stands for this call, if any does. */
  readonly standingAt: Date | null;
}

/** A list that was made after its week is for calls that were made without it. */
function earliestCall(program: Program, { period }: Call, { listedAt }: Known): Date {
  const isLate = program.periods === 'weeks' && currentWeek(program, listedAt) > period;
  return isLate ? new Date(firstDayOfWeek(period, weeksOf(program)) * DAY_MS) : listedAt;
}

/** A day that was counted from a wrong date keeps its distance. One from a true calendar stays. */
function promisedDay(day: string, phoneDay: number, trueDay: number): string {
  const ahead = Date.parse(day) / DAY_MS - phoneDay;
  const wasCounted = ahead <= COUNTED_DAYS || ahead < Math.abs(trueDay - phoneDay);
  return ahead >= 0 && wasCounted ? isoDate(trueDay + ahead) : day;
}

/** The times by the server's clock, if the sender's cannot be true of an outcome that arrived then. */
export async function correctedTimes(
  db: Db,
  call: Call,
  { at, callLaterOn }: Times,
  arrivedAt: Date,
): Promise<Times | undefined> {
  const ofPeriod = sql`program_id = ${call.programId} AND period = ${call.period}`;
  const [known] = await rows<Known>(
    db,
    sql`SELECT (SELECT min(published_at) FROM call_list WHERE ${ofPeriod}) AS listed_at,
               (SELECT max(at) FROM outcome WHERE ${ofPeriod} AND person = ${call.person}) AS standing_at`,
  );
  const isAhead = at > later(arrivedAt, CLOCK_SLACK_MS);
  // The outcome that stands was saved while the server's clock was ahead, and would outrank all others.
  if (!isAhead && known.standingAt && known.standingAt > later(arrivedAt, CLOCK_SLACK_MS))
    return { at: known.standingAt, callLaterOn };
  if (!isAhead && at >= known.listedAt) return undefined;
  const program = await db.findOneByOrFail(Program, { id: call.programId });
  if (!isAhead && at >= later(earliestCall(program, call, known), -CLOCK_SLACK_MS))
    return undefined;
  return {
    // An earlier outcome may be dated some hours ahead, and must not outrank this one.
    at: known.standingAt && known.standingAt > arrivedAt ? known.standingAt : arrivedAt,
    callLaterOn:
      callLaterOn && promisedDay(callLaterOn, today(program, at), today(program, arrivedAt)),
  };
}
