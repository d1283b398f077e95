import { Database } from '../../../src/service/platform/database/database.js';
import { SCHEMA } from '../../../src/service/schema.js';

export async function withDatabase<T>(
  { dataDir, variables },
  work: (database: Database) => Promise<T>,
): Promise<T> {
  const database = await Database.visit({ dataDir, databaseUrl: variables.DATABASE_URL }, SCHEMA);
  try {
    return await work(database);
  } finally {
    await database.close();
  }
}

/** Every row, sequence, index, constraint and trigger, read without any of the backup's code. */
export function everyRow(database: Database): Promise<Record<string, string[]>> {
  return database.transaction(async (tx) => {
    const texts = async (query: string): Promise<string[]> =>
      (await tx.query(query)).map((row) => Object.values(row).join(' ')).sort();
    await tx.query(`SET LOCAL TimeZone = UTC`);
    const found = {
      sequences: await texts(`SELECT sequencename, last_value FROM pg_sequences`),
      indexes: await texts(`SELECT indexdef FROM pg_indexes WHERE schemaname = 'public'`),
      triggers: await texts(`SELECT tgname, tgenabled FROM pg_trigger WHERE NOT tgisinternal`),
      constraints: await texts(
        `SELECT conname, pg_get_constraintdef(oid) FROM pg_constraint
         WHERE connamespace = 'public'::regnamespace AND contype <> 'n'`,
      ),
    };
    const tables = `SELECT table_name FROM information_schema.tables WHERE table_schema = 'public'`;
    for (const table of await texts(tables)) {
      found[table] = await texts(`SELECT whole::text FROM "${table}" whole`);
    }
    return found;
  });
}
