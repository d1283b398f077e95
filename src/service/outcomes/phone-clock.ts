import { firstDayOfWeek } from '../../engine/cohort/periods.js';
import { isoDate } from '../../files/cells/dates.js';
import type { Entry } from '../listings/entry.entity.js';
import type { Outcome } from '../listings/outcome.entity.js';
import { DAY_MS, later, MINUTE_MS } from '../platform/clock.js';
import { rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { currentWeek, today, weeksOf } from '../programs/calendar.js';
import type { Program } from '../programs/program.entity.js';

/** A clock within a day of the truth may only be set to the wrong zone, so its date is believed. */
const CLOCK_SLACK_MS = DAY_MS;
/** Two requests may be stamped this far out of order, by two instances or while one waits for a lock. */
const SERVERS_DIFFER_MS = MINUTE_MS;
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
  program: Program,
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
  const standingAt = known.standingAt ?? arrivedAt;
  const arrival = standingAt > arrivedAt ? standingAt : arrivedAt;
  const isDayWrong =
    at > later(arrivedAt, CLOCK_SLACK_MS) ||
    at < later(earliestCall(program, call, known), -CLOCK_SLACK_MS);
  // An outcome that was saved while the server's clock was ahead must not outrank all later ones.
  const isOutranked = standingAt > later(arrivedAt, SERVERS_DIFFER_MS);
  if (!isDayWrong) return at > arrivedAt || isOutranked ? { at: arrival, callLaterOn } : undefined;
  return {
    at: arrival,
    callLaterOn:
      callLaterOn && promisedDay(callLaterOn, today(program, at), today(program, arrivedAt)),
  };
}
