import { expect, it } from 'vitest';
import { Database } from '../../src/service/platform/database/database.js';
import { readLaterFacts } from '../../src/service/backups/later-facts.js';
import { Config } from '../../src/service/platform/config.js';
import { SCHEMA } from '../../src/service/schema.js';
import { startStorage } from '../service/support/backends.js';

const ID = '00000000-0000-4000-8000-000000000001';
const column = (header: string, role: string) => ({ header, role });

it('mends what the first release stored of doubled people, columns and mappings', async () => {
  const storage = await startStorage('embedded');
  const first = { ...SCHEMA, migrations: SCHEMA.migrations.slice(0, 12) };
  const config = new Config(storage.dataDir, storage.variables);
  const old = await Database.open(config, first);
  const query = (text: string, ...values: unknown[]) => old.source.query(text, [ID, ...values]);
  await query(
    `INSERT INTO program (id, name, settings, secret, created_at) VALUES ($1, 'Made up', '{}', 's', now())`,
  );
  await query(
    `INSERT INTO beneficiary (program_id, person, since, id, present, features)
               SELECT $1, n - 1, 0, id, true, '{}' FROM unnest($2::text[]) WITH ORDINALITY AS u (id, n)`,
    ['102', '१०२', '103'],
  );
  await query(`INSERT INTO hold (program_id, person, status) VALUES ($1, 1, 'opted_out')`);
  const mappings = [
    { columns: [column('Agreed', 'ignore')] },
    { columns: [column('Agreed', 'opted_out')] },
  ];
  const report = {
    rows: 30,
    columns: [{ ...column('escort', 'ignore'), type: 'left out: it identifies people' }],
  };
  for (const mapping of mappings) {
    await query(
      `INSERT INTO import (id, program_id, kind, status, batch, file_id, size, checksum, settings, report, job_id, created_by, created_at)
       VALUES (gen_random_uuid(), $1, 'beneficiaries', 'applied', false, $1, 1, '', $2, $3, $1, '', now())`,
      JSON.stringify({ mapping }),
      JSON.stringify(report),
    );
  }
  await query(
    `INSERT INTO job (program_id, kind, lane, roles, payload, actor, status, result, created_at)
     SELECT $1, 'import', 'data', '{}', jsonb_build_object('importId', id), '{"sites": ["North"]}',
            'succeeded', '{"status": "applied"}', now()
     FROM import ORDER BY serial LIMIT 1`,
  );
  const logged = [
    column('Dialled', 'phone'),
    column('AnsweredBy', 'ignore'),
    column('Price', 'ignore'),
  ];
  await query(
    `INSERT INTO saved_mapping VALUES ($1, 'listening', $2)`,
    JSON.stringify({ columns: logged }),
  );
  expect((await readLaterFacts(old.db)).programs).toMatchObject([
    { statuses: [{ id: '१०२', status: 'opted_out' }], holds: [] },
  ]);
  await old.close();

  const now = await Database.open(config, SCHEMA);
  try {
    expect((await readLaterFacts(now.db)).programs[0].holds).toMatchObject([
      { id: '102', cause: 'duplicate', value: '१०२' },
    ]);
    const imports = await now.source.query(
      'SELECT memory, replaced, sites FROM import ORDER BY serial',
    );
    expect(imports.map(({ replaced }) => replaced.mapping)).toEqual([null, mappings[0]]);
    expect(imports.map(({ sites }) => sites)).toEqual([['North'], []]);
    expect(imports[0].memory).toEqual([
      { ...column('escort', 'ignore'), reason: 'it identifies people', cells: 30 },
    ]);
    expect(await now.source.query('SELECT mapping FROM saved_mapping')).toEqual([
      { mapping: { columns: [logged[0], logged[2]] } },
    ]);
  } finally {
    await now.close();
    await storage.stop();
  }
});

it("gives the first release's lists their claims and numbers, and its suspensions what they cover", async () => {
  const storage = await startStorage('embedded');
  const config = new Config(storage.dataDir, storage.variables);
  const old = await Database.open(config, {
    ...SCHEMA,
    migrations: SCHEMA.migrations.slice(0, 12),
  });
  const id = (n: number) => `'00000000-0000-4000-8000-00000000000${n}'`;
  const entry = (n: number, list: number, person: number, kind: string) =>
    `(${id(n)}, ${id(list)}, '${ID}', ${list}, ${person}, ${n}, 1, 1, '{"ground": {"kind": "${kind}"}}', '[]')`;
  await old.source.query(`
    INSERT INTO program (id, name, settings, secret, created_at) VALUES ('${ID}', 'Made up', '{}', 's', now());
    INSERT INTO call_list (id, program_id, period, status, planner, settings, state_count, warnings, standings, created_by, created_at)
    SELECT list, '${ID}', period, 'published', 'random', '{}', 2, '[]', '{}', '', now()
    FROM (VALUES (${id(1)}::uuid, 1), (${id(2)}, 2)) lists (list, period);
    INSERT INTO entry (id, call_list_id, program_id, period, person, rank, action, propensity, reason, recent_states)
    VALUES ${entry(1, 1, 0, 'random')}, ${entry(2, 1, 1, 'random')}, ${entry(3, 2, 0, 'promised')}, ${entry(4, 2, 2, 'promised')};
    INSERT INTO outcome (id, entry_id, program_id, period, person, result, call_later_on, at, urgent, recorded_by, recorded_at)
    VALUES (${id(5)}, ${id(1)}, '${ID}', 1, 0, 'call_later', '2026-03-12', now(), false, '', now()),
           (${id(6)}, ${id(2)}, '${ID}', 1, 1, 'wrong_number', NULL, now(), false, '', now());
    INSERT INTO call_request (id, program_id, person, period, created_by, created_at) VALUES (${id(7)}, '${ID}', 2, 2, '', now());
    INSERT INTO status_change (program_id, person, status, source, changed_by, at)
    VALUES ('${ID}', 1, 'completed', 'hand', '', now()), ('${ID}', 1, 'wrong_number', 'outcome', '', now());
    INSERT INTO hold (program_id, person, status, source_id) VALUES ('${ID}', 1, 'wrong_number', ${id(6)})`);
  await old.close();

  const now = await Database.open(config, SCHEMA);
  const values = async (query: string) => (await now.source.query(query)).flatMap(Object.values);
  try {
    expect(await values('SELECT right(claim_id::text, 1) FROM entry ORDER BY rank')).toEqual([
      null,
      null,
      '5',
      '7',
    ]);
    expect(await values('SELECT last_rank FROM call_list ORDER BY period')).toEqual([2, 4]);
    expect(await values('SELECT status, status_before FROM hold')).toEqual([
      'wrong_number',
      'completed',
    ]);
  } finally {
    await now.close();
    await storage.stop();
  }
});
