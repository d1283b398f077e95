import { Duration } from 'luxon';
import { CLOCK_SLACK_MS, DAY_MS, HOUR_MS, WEEK_MS } from '../platform/clock.js';

/** Why the clock is not trusted, and by how many milliseconds it seems to be ahead. */
export interface Doubt {
  /** `leap` was seen to happen, `gap` was found at the start, and `database` has another time. */
  readonly kind: 'leap' | 'gap' | 'database';
  readonly aheadMs: number;
}

export const agree = (a: number, b: number): boolean => Math.abs(a - b) <= CLOCK_SLACK_MS;

/**
 * How long a clock must keep a new time to be believed: an hour for each week that it moved. A
 * wrong clock looks just like downtime, but is usually put right, and the sooner the further out it is.
 */
export function probationMs(aheadMs: number, lastLeapMs: number): number {
  const unexplained = Math.min(Math.abs(aheadMs), Math.abs(aheadMs + lastLeapMs));
  return unexplained <= CLOCK_SLACK_MS ? 0 : (unexplained / WEEK_MS) * HOUR_MS;
}

/** A machine that was off for a night or a weekend is no news. */
export const isNews = ({ kind, aheadMs }: Doubt): boolean =>
  kind !== 'gap' || aheadMs < 0 || aheadMs >= WEEK_MS;

function inWords(milliseconds: number): string {
  const length = Math.abs(milliseconds);
  const unit = length >= 3 * DAY_MS ? 'days' : length >= HOUR_MS ? 'hours' : 'minutes';
  const duration = Duration.fromMillis(length, { locale: 'en' }).shiftTo(unit);
  return duration.toHuman({ maximumFractionDigits: 0 });
}

export function describeDoubt({ kind, aheadMs }: Doubt, waitMs: number): string {
  const far = inWords(aheadMs);
  const held = 'Scheduled lists, retraining and deletions wait';
  if (kind === 'database') {
    const side = aheadMs > 0 ? 'ahead of' : 'behind';
    return `A server's clock is ${far} ${side} the database's. ${held} until they agree. Correct the one that is wrong.`;
  }
  const what =
    kind === 'leap'
      ? `The server's clock has jumped ${far} ${aheadMs > 0 ? 'ahead' : 'back'}.`
      : `The server's clock is ${far} ${aheadMs > 0 ? 'later' : 'earlier'} than when Callplan last ran.`;
  return `${what} If it is wrong, correct it. ${held} until then, or for ${inWords(waitMs)}, or until an admin confirms the time.`;
}
