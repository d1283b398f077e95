import { Socket } from 'node:net';
import pg from 'pg';
import { SECOND_MS } from '../clock.js';
import { within } from '../deadline.js';

const ANSWER_MS = 5 * SECOND_MS;

/** How PgBouncer turns a client away when PostgreSQL does not answer it. */
const POOLER_ALONE = /cannot connect to server|server login has been failing/;

/** `queued` is let in and then kept waiting, as by a PgBouncer that has no connection to give. */
export type NoAnswer = 'unreachable' | 'refused' | 'queued';

/** Runs one statement on a new connection, which is closed whatever happens. It never hangs. */
export async function askAside<Row extends pg.QueryResultRow>(
  url: string,
  statement: string,
  values: unknown[] = [],
): Promise<Row[] | NoAnswer> {
  const client = new pg.Client({
    connectionString: url,
    connectionTimeoutMillis: ANSWER_MS,
    // The connection that this is about keeps the process alive, for as long as the answer matters.
    stream: () => new Socket().unref(),
  });
  client.on('error', () => undefined);
  try {
    await client.connect();
    const answer = client.query<Row>(statement, values).then(({ rows }) => rows);
    return await within(ANSWER_MS, answer, 'queued' as const);
  } catch (error) {
    const refused = error instanceof pg.DatabaseError && !POOLER_ALONE.test(error.message);
    return refused ? 'refused' : 'unreachable';
  } finally {
    void client.end();
  }
}
