import { setTimeout as sleep } from 'node:timers/promises';
import { execute, exists, rows, sql } from './sql.js';
import type { Db } from './sql.js';
import type { WatchedClient } from './watched-client.js';

/** The server takes a moment to notice that a service has stopped. One that runs asks each second. */
const LOOKS = 25;
const BETWEEN_LOOKS_MS = 100;

const OTHERS = sql`SELECT FROM pg_stat_activity WHERE datname = current_database()
                   AND starts_with(application_name, 'callplan') AND pid <> pg_backend_pid()`;

/** A pooler gives its clients made-up process ids. */
async function isPooled(tx: Db): Promise<boolean> {
  const client = (await tx.queryRunner?.connect()) as WatchedClient;
  const [{ pid }] = await rows<{ pid: number }>(tx, sql`SELECT pg_backend_pid() AS pid`);
  return pid !== client.processID;
}

/**
 * Whether another Callplan is running on a PostgreSQL database. A pooler's connections keep the
 * name of their last client long after it has gone, so there only those that are used count.
 */
export function isInUse(db: Db): Promise<boolean> {
  // A transaction keeps one backend to itself, so a pooler has to give the others another.
  return db.transaction(async (tx) => {
    const pooled = await isPooled(tx);
    for (let look = 0; look < LOOKS; look++) {
      await execute(tx, sql`SELECT pg_stat_clear_snapshot()`);
      if (!pooled && !(await exists(tx, OTHERS))) return false;
      await sleep(BETWEEN_LOOKS_MS);
    }
    return !pooled || exists(tx, sql`${OTHERS} AND (state <> 'idle' OR state_change > now())`);
  });
}
