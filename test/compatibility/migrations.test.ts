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
