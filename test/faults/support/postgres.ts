import { randomUUID } from 'node:crypto';
import pg from 'pg';

/** One statement, by the plain driver. */
export async function ask(url: string, text: string, values?: unknown[]) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query(text, values)).rows;
  } finally {
    await client.end();
  }
}

/** The URL of a new database, as a new role that owns it and has no other privilege. */
export async function newDatabase(server: string, roleOptions = ''): Promise<string> {
  const name = `made_up_${randomUUID().slice(0, 8)}`;
  await ask(server, `CREATE ROLE ${name} LOGIN ${roleOptions}`);
  await ask(server, `CREATE DATABASE ${name} OWNER ${name}`);
  return Object.assign(new URL(server), { username: name, pathname: name }).href;
}

/** For an installation whose servers are not its own to stop. */
export const storageAt = (DATABASE_URL: string, more: Record<string, string> = {}) => ({
  dataDir: 'unused',
  variables: { DATABASE_URL, ...more },
  stop: async () => undefined,
});
