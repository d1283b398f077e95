import { HttpStatus } from '@nestjs/common';
import { digest } from '../access/secrets.js';
import { later, MINUTE_MS } from '../platform/clock.js';
import { execute, firstRow, rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { Problem } from '../platform/http/problem.js';

const WINDOW_MINUTES = 15;
const GUESSES_AT_ONE_ACCOUNT = 10;
/** From one address at any accounts, and from any addresses at one account. */
const FAILURES_IN_ALL = 100;

export interface Guesser {
  readonly email: string;
  readonly address: string;
  readonly now: Date;
}

async function count(db: Db, key: string, now: Date): Promise<number> {
  const [{ attempts }] = await rows<{ attempts: number }>(
    db,
    sql`INSERT INTO login_count AS c VALUES (${key}, 1, ${later(now, WINDOW_MINUTES * MINUTE_MS)})
        ON CONFLICT (key) DO UPDATE SET
          attempts = CASE WHEN c.expires_at > ${now} THEN c.attempts + 1 ELSE 1 END,
          expires_at = CASE WHEN c.expires_at > ${now} THEN c.expires_at ELSE excluded.expires_at END
        RETURNING attempts`,
  );
  return attempts;
}

/**
 * Runs a password check unless there have been too many wrong ones. A stranger's guesses do not
 * lock the owner out at once, and an office behind one address is charged only for its failures.
 */
export async function throttled(
  db: Db,
  { email, address, now }: Guesser,
  check: () => Promise<boolean>,
): Promise<boolean> {
  const pair = `${digest(email)} ${digest(address)}`;
  const wide = [digest(email), digest(address)];
  const spent = await firstRow(
    db,
    sql`SELECT key FROM login_count
        WHERE key = ANY(${wide}) AND attempts >= ${FAILURES_IN_ALL} AND expires_at > ${now}`,
  );
  // Counted before the check, so that guesses sent together cannot all slip through.
  if (spent || (await count(db, pair, now)) > GUESSES_AT_ONE_ACCOUNT) {
    const detail = `Too many wrong passwords. Try again in ${WINDOW_MINUTES} minutes.`;
    throw new Problem(HttpStatus.TOO_MANY_REQUESTS, 'throttled', detail);
  }
  const passed = await check();
  if (passed) await execute(db, sql`DELETE FROM login_count WHERE key = ${pair}`);
  else for (const key of wide) await count(db, key, now);
  return passed;
}

/** Whoever has just been given a new password should not wait out their wrong ones. */
export async function forgiveGuesses(tx: Db, email: string): Promise<void> {
  await execute(tx, sql`DELETE FROM login_count WHERE starts_with(key, ${digest(email)})`);
}
