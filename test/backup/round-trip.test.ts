import { statSync } from 'node:fs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { load } from '../../src/service/backups/load.js';
import { openBackup } from '../../src/service/backups/read-backup.js';
import { withSnapshot } from '../../src/service/backups/snapshot.js';
import { writeBackup } from '../../src/service/backups/write-backup.js';
import { backUp, checkBackup, restoreBackup } from '../../src/service/maintenance.js';
import { connect } from '../../src/service/platform/database/connect.js';
import { Database } from '../../src/service/platform/database/database.js';
import { SCHEMA } from '../../src/service/schema.js';
import { Migration } from '../../migrations/migration.js';
import { onEachBackend, onServers, startStorage } from '../service/support/backends.js';
import type { Backend } from '../service/support/backends.js';
import { peopleFile, readyProgram } from '../service/support/files.js';
import { useService } from '../service/support/service.js';
import { callplan, useScratch } from './support/commands.js';
import { everyRow, withDatabase } from './support/every-row.js';
import { livedInProgram } from './support/lived-in.js';

const scratch = useScratch();

async function emptyStorage(backend: Backend) {
  const storage = await startStorage(backend);
  onTestFinished(() => storage.stop());
  return storage;
}

/** A server may be set to print dates in its own way, and to round numbers. */
function withOddSettings({ dataDir, variables }) {
  if (!variables.DATABASE_URL) return { dataDir, variables };
  const settings = ['DateStyle=SQL,DMY', 'extra_float_digits=-5', 'TimeZone=Asia/Kolkata'];
  const options = encodeURIComponent(settings.map((setting) => `-c ${setting}`).join(' '));
  return { dataDir, variables: { DATABASE_URL: `${variables.DATABASE_URL}?options=${options}` } };
}

onEachBackend('a backup of the running service', (backend) => {
  const t = useService(backend);
  const file = scratch(`${backend}.backup`);
  let original: Record<string, string[]>;

  it('is taken by the command, for its owner alone', async () => {
    await livedInProgram(t, 100);
    // Enough for several batches of rows and several chunks of a file.
    const large = await t.program();
    await t.admin.import(large, 'beneficiaries', peopleFile(2000));
    await t.admin.import(
      large,
      'beneficiaries',
      `id,name\nB1,${'x'.repeat(99)}\n`.padEnd(600_000, '\n'),
      '&preview=true',
    );
    const { code, stderr } = await callplan(withOddSettings(t.storage), 'backup', file);
    expect(code, stderr).toBe(0);
    expect(statSync(file).mode & 0o777).toBe(0o600);
    original = await everyRow(t.service.app.get(Database));
    expect(Object.values(original).filter((rows) => rows.length > 0).length).toBeGreaterThan(28);
  });

  async function restoresInto(target: Backend) {
    const storage = await emptyStorage(target);
    const backup = await checkBackup(file);
    await withDatabase(storage, async (database) => {
      await database.transaction((tx) => load(tx, backup));
      expect(await everyRow(database)).toEqual(original);
    });

    // A whole restore adds only its safeguards.
    await restoreBackup(storage, backup, { replace: true });
    const restored = await withDatabase(storage, everyRow);
    const changed = Object.keys(restored).filter(
      (name) => String(restored[name]) !== String(original[name]),
    );
    // Only the embedded database notes that an erased person has left its files.
    const scrubbed = backend === 'servers' && target === 'embedded' ? ['erasure'] : [];
    expect(changed).toEqual([
      'sequences',
      'activity',
      'api_key',
      ...scrubbed,
      'restore',
      'session',
    ]);
    expect(restored.activity.filter((row) => !row.includes('backup.restored'))).toEqual(
      original.activity,
    );
  }

  it('gives the embedded database every row', () => restoresInto('embedded'));
  onServers('gives every row', () => it('to PostgreSQL', () => restoresInto('servers')));

  it('is of one moment, and lets callers go on while it is written', async () => {
    const { entries } = await t.admin.makeList(await readyProgram(t, 10));
    await t.tick();
    const counts = async () =>
      (
        await t.query(
          'SELECT (SELECT count(*) FROM activity) AS activity, count(*) AS outcome FROM outcome',
        )
      )[0];
    const before = await counts();
    const saved = { activity: 0, outcome: 0 };
    await withDatabase(t.storage, ({ source, embedded }) =>
      withSnapshot(source, embedded, async (snapshot) => {
        for await (const { table, rows } of snapshot.batches()) {
          if (table in saved) saved[table] += rows.length;
          await t.admin.report(entries[0], 'no_answer');
        }
      }),
    );
    expect(saved).toEqual(before);
    expect((await counts()).outcome).toBeGreaterThan(before.outcome + 20);
    expect(await t.query('SELECT name FROM pg_cursors WHERE is_holdable')).toEqual([]);
  });
});

class Notes1900000000001 extends Migration {
  protected readonly statements = `
    CREATE TABLE "a note" (
      id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY, about bigint REFERENCES "a note",
      "select" text, amount numeric, ratio float8, twice float8 GENERATED ALWAYS AS (2 * ratio) STORED);
    INSERT INTO "a note" ("select") VALUES ('from the migration');`;
}

class Renamed1900000000002 extends Migration {
  protected readonly statements = `ALTER TABLE "a note" RENAME "select" TO words;
                                   UPDATE "a note" SET words = upper(words);`;
}

describe('a later release', () => {
  it('backs up tables that are new, and restores an earlier backup by migrating it', async () => {
    const storage = await emptyStorage('embedded');
    const [earlier, later] = [[Notes1900000000001], [Notes1900000000001, Renamed1900000000002]].map(
      (added) => ({ migrations: [...SCHEMA.migrations, ...added] }),
    );
    const file = scratch('earlier.backup');
    const database = await Database.open(storage, earlier);
    onTestFinished(() => database.close());
    await database.db.query(`
      INSERT INTO "a note" (about, "select", amount, ratio)
      VALUES (3, '', 12345678901234567890.10, 'NaN'), (2, NULL, NULL, 0.1::float8 + 0.2);
      CREATE TABLE mine AS SELECT 1 AS one`);
    await withSnapshot(database.source, true, (snapshot) =>
      writeBackup(file, snapshot, { now: new Date() }),
    );
    await expect(checkBackup(file)).rejects.toThrow('a newer Callplan');
    await expect(backUp(storage, scratch('newer.backup'))).rejects.toThrow('a newer Callplan');

    const source = await connect(database.addressForThread(), later);
    const backup = await openBackup(
      file,
      later.migrations.map(({ name }) => name),
    );
    expect(await source.transaction((tx) => load(tx, backup))).toEqual({
      rows: 3,
      leftOut: ['mine'],
    });
    await source.query(`INSERT INTO "a note" (words) VALUES ('next')`);
    const notes = await source.query(`SELECT n::text FROM "a note" n ORDER BY id`);
    await source.destroy();
    expect(notes.map(({ n }) => n)).toEqual([
      '(1,,"FROM THE MIGRATION",,,)',
      '(2,3,"",12345678901234567890.10,NaN,NaN)',
      '(3,2,,,0.30000000000000004,0.6000000000000001)',
      '(4,,next,,,)',
    ]);
  });
});
