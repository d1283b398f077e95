import { expect, it } from 'vitest';
import { Config } from '../../src/service/platform/config.js';
import { Database } from '../../src/service/platform/database/database.js';
import { execute, rows, sql } from '../../src/service/platform/database/sql.js';
import { SCHEMA } from '../../src/service/schema.js';
import { onEachBackend, startStorage } from './support/backends.js';
import type { Backend } from './support/backends.js';

async function withDatabase(
  backend: Backend,
  work: (open: () => Promise<Database>) => Promise<void>,
) {
  const storage = await startStorage(backend);
  const opened: Database[] = [];
  try {
    await work(async () => {
      const database = await Database.open(new Config(storage.dataDir, storage.variables), SCHEMA);
      opened.push(database);
      return database;
    });
  } finally {
    for (const database of opened) if (database.source.isInitialized) await database.close();
    await storage.stop();
  }
}

onEachBackend('the schema', (backend) => {
  it('is the same by its migrations as by its entities, and its log is append-only', () =>
    withDatabase(backend, async (open) => {
      // Instances that share a server may start together.
      const [{ source, db }] = await Promise.all(
        backend === 'servers' ? [open(), open()] : [open()],
      );
      const { upQueries } = await source.driver.createSchemaBuilder().log();
      expect(upQueries.map(({ query }) => query)).toEqual([]);
      const tables = await rows(
        db,
        sql`SELECT tablename FROM pg_tables WHERE schemaname = 'public'`,
      );
      expect(tables.map(({ tablename }) => tablename).sort()).toEqual(
        [...source.entityMetadatas.map(({ tableName }) => tableName), 'migrations'].sort(),
      );
      for (const change of [
        sql`DELETE FROM activity`,
        sql`UPDATE activity SET actor = ''`,
        sql`TRUNCATE activity`,
      ]) {
        await expect(execute(db, change)).rejects.toThrow('append-only');
      }
    }));

  it('refuses a database from a newer release', () =>
    withDatabase(backend, async (open) => {
      const database = await open();
      await database.source.query(`INSERT INTO migrations (timestamp, name) VALUES (9, 'Later9')`);
      await database.close();
      await expect(open()).rejects.toThrow('a newer Callplan');
    }));
});
