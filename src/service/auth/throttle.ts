import { digest } from '../access/secrets.js';
import { later, MINUTE_MS, SECOND_MS } from '../platform/clock.js';
import type { Database } from '../platform/database/database.js';
import { execute, rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { Throttled } from '../platform/http/problem.js';
import type { Client } from './client.js';

/** So many wrong passwords at once, and then one each time that so many seconds have passed. */
interface Rate {
  readonly burst: number;
  readonly seconds: number;
}

/** The first is the slowest, so that no one address can use up what an account is allowed. */
const RATES = {
  atOneAccount: { burst: 20, seconds: 30 },
  byAccount: { burst: 100, seconds: 10 },
  byAddress: { burst: 100, seconds: 10 },
  /** A proxy may pass on an address that the client made up. Its own cannot be. */
  byPeer: { burst: 1_000, seconds: 1 },
} as const;

const CLOCK_SKEW_MS = MINUTE_MS;

export interface Guesser extends Client {
  readonly email: string;
  /** A secret which shows that the guesser has logged in to this account before. */
  readonly device?: string;
  readonly now: Date;
}

interface Allowance extends Rate {
  readonly key: string;
}

/** Always in this order, so that two requests cannot each hold a row that the other waits for. */
function allowancesOf({ email, address, peer, device }: Guesser): Allowance[] {
  const account = digest(email);
  if (device) return [{ key: `${account} device ${digest(device)}`, ...RATES.atOneAccount }];
  return [
    { key: `${account} ${digest(address)}`, ...RATES.atOneAccount },
    { key: account, ...RATES.byAccount },
    { key: `address ${digest(address)}`, ...RATES.byAddress },
    { key: `peer ${digest(peer)}`, ...RATES.byPeer },
  ];
}

/**
 * A leaky bucket: each guess puts off the time by which all are forgiven. Returns how many
 * milliseconds too early this one is.
 */
async function charge(tx: Db, { key, burst, seconds }: Allowance, now: Date): Promise<number> {
  const full = later(now, burst * seconds * SECOND_MS);
  // Only a clock that has been put back can leave a bucket more than full.
  const [{ expiresAt }] = await rows<{ expiresAt: Date }>(
    tx,
    sql`INSERT INTO login_count AS c (key, expires_at) VALUES (${key}, ${later(now, seconds * SECOND_MS)})
        ON CONFLICT (key) DO UPDATE SET expires_at = CASE
          WHEN c.expires_at BETWEEN ${now} AND ${later(full, CLOCK_SKEW_MS)}
          THEN c.expires_at + make_interval(secs => ${seconds}) ELSE excluded.expires_at END
        RETURNING expires_at`,
  );
  return expiresAt.getTime() - full.getTime();
}

async function refund(tx: Db, { key, seconds }: Allowance): Promise<void> {
  await execute(
    tx,
    sql`UPDATE login_count SET expires_at = expires_at - make_interval(secs => ${seconds})
        WHERE key = ${key}`,
  );
}

/**
 * Runs a password check unless there have been too many wrong ones. A device that has logged in
 * before has an allowance of its own, which no stranger can spend. Any other waits only for the
 * next turn, since a guess that is refused costs nothing.
 */
export async function throttled(
  database: Database,
  guesser: Guesser,
  check: () => Promise<boolean>,
): Promise<boolean> {
  const allowances = allowancesOf(guesser);
  // Charged before the check, so that guesses sent together cannot all slip through.
  await database.transaction(async (tx) => {
    let wait = 0;
    for (const one of allowances) wait = Math.max(wait, await charge(tx, one, guesser.now));
    if (wait > 0) throw new Throttled('Too many wrong passwords.', Math.ceil(wait / SECOND_MS));
  });
  if (!(await check())) return false;
  await database.transaction(async (tx) => {
    for (const one of allowances) await refund(tx, one);
  });
  return true;
}

/** Whoever has just been given a new password should not wait out their wrong ones. */
export async function forgiveGuesses(tx: Db, email: string): Promise<void> {
  await execute(tx, sql`DELETE FROM login_count WHERE starts_with(key, ${digest(email)})`);
}
