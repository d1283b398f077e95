import { randomUUID } from 'node:crypto';
import {
  appendFileSync,
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { Random } from '../../src/engine/numeric/random.js';
import { useScratch } from '../backup/support/commands.js';
import { everyRow, withDatabase } from '../backup/support/every-row.js';
import { peopleFile, readyProgram } from '../service/support/files.js';
import { end } from '../service/support/servers.js';
import { Installation, NAMED_WEEK } from './support/installation.js';

const scratch = useScratch();

describe.runIf(process.platform === 'linux')('a power cut on the embedded database', () => {
  const NODE_OPTIONS = `--require "${join(import.meta.dirname, 'support/power-cut.cjs')}"`;
  const t = new Installation('embedded', { POWER_CUT: scratch(''), NODE_OPTIONS });
  const random = new Random('power cut');
  let programId: string, entries;

  async function recordOutcome(): Promise<void> {
    const id = randomUUID();
    const entryId = entries[random.integer(entries.length)].id;
    await t.admin.put(`/outcomes/${id}`, { entryId, result: 'reached', at: t.now() });
    appendFileSync(scratch('acknowledged'), `${id}\n`);
  }

  /** Does some work, and then records outcomes, until the power has been cut at a seeded point. */
  async function expectNothingLost(within: number, torn: boolean, work = async () => {}) {
    const fuse = { operations: random.integer(within), tearSeed: torn && 1 + random.integer(1e6) };
    writeFileSync(scratch('next'), JSON.stringify(fuse));
    renameSync(scratch('next'), scratch('fuse'));
    await work();
    while (existsSync(scratch('fuse'))) await recordOutcome();

    const acknowledged = readFileSync(scratch('cut/acknowledged'), 'utf8').trim().split('\n');
    const afterwards = { dataDir: scratch('cut/disk/data'), variables: {} };
    await withDatabase(afterwards, async (database) => {
      // Reading every row checks each page's checksum.
      const stored = (await everyRow(database)).outcome.map((row) => row.slice(1, 37));
      expect(stored).toEqual(expect.arrayContaining(acknowledged));
      await database.db.query('SET enable_seqscan = off');
      const byIndex = 'SELECT count(*) FROM outcome WHERE id = ANY($1)';
      expect(await database.db.query(byIndex, [stored])).toEqual([{ count: stored.length }]);
    });
    return afterwards;
  }

  beforeAll(async () => {
    for (const folder of ['live', 'synced']) mkdirSync(scratch(folder));
    t.storage = { dataDir: scratch('live/data'), variables: {}, stop() {} };
    await t.startService();
    await t.admin.logIn();
    programId = await readyProgram(t, 20);
    ({ entries } = await t.admin.makeList(programId, NAMED_WEEK));
    await recordOutcome();
  });
  afterAll(() => t.close());

  it.each([false, true])('loses no outcome of a new installation (torn pages: %s)', (torn) =>
    expectNothingLost(40, torn),
  );

  it('loses none during an import', () =>
    expectNothingLost(30, true, () => t.admin.import(programId, 'beneficiaries', peopleFile(900))));

  it('loses nothing of an import that has landed', async () => {
    const id = await t.program();
    await t.admin.import(id, 'beneficiaries', peopleFile(1200));
    const afterwards = await expectNothingLost(1, false);
    const people = `SELECT count(*) FROM beneficiary b JOIN program p ON p.id = program_id
                    WHERE p.id = $1 AND since <= people_revision`;
    expect(await withDatabase(afterwards, ({ db }) => db.query(people, [id]))).toEqual([
      { count: 1200 },
    ]);
  });

  it('loses none during a checkpoint', () =>
    expectNothingLost(300, true, () => t.query('CHECKPOINT')));

  it.each([false, true])('loses none while tables are rewritten (torn pages: %s)', (torn) =>
    expectNothingLost(1000, torn, async () =>
      t.admin.delete(`/programs/${await readyProgram(t, 1)}/beneficiaries/B1`),
    ),
  );

  it.each([
    ['recovers from a crash', 'SIGKILL', 1200],
    ['stops and starts', 'SIGTERM', 30],
  ])('loses none while it %s', async (_, signal, within) => {
    await recordOutcome();
    await expectNothingLost(within, true, async () => {
      await end(t.service, signal);
      await t.startService();
    });
  });
});
