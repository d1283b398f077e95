import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { beforeAll, expect, it } from 'vitest';
import { BATCH_BYTES } from '../../src/service/backups/format.js';
import { readBatches } from '../../src/service/backups/read-batches.js';
import { checkBackup } from '../../src/service/maintenance.js';
import { onEachBackend } from '../service/support/backends.js';
import { csv, readyProgram } from '../service/support/files.js';
import { useService } from '../service/support/service.js';
import { callplan, useScratch } from './support/commands.js';
import { withDatabase } from './support/every-row.js';

const scratch = useScratch();
const [ROWS, ROW_BYTES] = [400, 300_000];
const DIGEST = `SELECT count(*), md5(string_agg(md5(b::text), '' ORDER BY serial)) FROM bad_row b`;

it('cuts a long line only between rows, whatever the cells hold and wherever a chunk ends', async () => {
  const text = fc.string({ unit: fc.constantFrom('[', ']', ',', '"', '\\', '\n', '],[', 'आ') });
  const cell = fc.option(
    fc.tuple(text, fc.boolean()).map(([end, long]) => 'x'.repeat(long ? BATCH_BYTES / 2 : 0) + end),
  );
  const rows = fc.array(fc.tuple(cell, cell), { minLength: 1, maxLength: 5 });
  const batches = fc.array(fc.record({ table: text, columns: fc.tuple(text, text), rows }), {
    maxLength: 2,
  });
  const flattened = (all) =>
    all.flatMap(({ table, columns, rows }) => rows.map((row) => [table, columns, row]));
  const property = fc.asyncProperty(
    batches,
    fc.integer({ min: 1, max: 9 }),
    async (given, step) => {
      const lines = given.map(({ table, columns, rows }) =>
        JSON.stringify({ table, columns, rows }),
      );
      const bytes = Buffer.from(lines.map((line) => `${line}\n`).join(''));
      async function* chunks() {
        // Short chunks wherever the line has anything but padding.
        for (let at = 0, end; at < bytes.length; at = end) {
          const ahead = bytes.subarray(at, at + 4096);
          end =
            at +
            (ahead.equals(Buffer.alloc(4096, 'x')) ? 4096 : bytes[at + 99] === 120 ? 90 : step);
          yield bytes.subarray(at, end);
        }
      }
      const read = [];
      for await (const batch of readBatches(chunks())) read.push(batch);
      expect(JSON.stringify(flattened(read)) === JSON.stringify(flattened(given))).toBe(true);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 25 });
});

/** The same rows as release 0.1.0 wrote them, with all the bad ones on one line. */
function withOneLongLine(backup: Buffer): Buffer {
  const bodyAt = backup.indexOf('\n') + 1;
  const lines = gunzipSync(backup.subarray(bodyAt, -64)).toString().trimEnd().split('\n');
  const isBad = (line: string) => line.startsWith('{"table":"bad_row"');
  const bad = lines.filter(isBad).map((line) => JSON.parse(line));
  const long = JSON.stringify({ ...bad[0], rows: bad.flatMap(({ rows }) => rows) });
  const body = gzipSync(csv(long, ...lines.filter((line) => !isBad(line))), { level: 1 });
  const content = Buffer.concat([backup.subarray(0, bodyAt), body]);
  return Buffer.concat([content, Buffer.from(createHash('sha256').update(content).digest('hex'))]);
}

onEachBackend(`${ROWS} bad rows of 300 kB`, (backend) => {
  const t = useService(backend);
  const file = scratch(`${backend}.backup`);
  let original;
  /** The rows are 120 MB, so they do not fit. */
  const capped = () => ({
    ...t.storage,
    variables: { ...t.storage.variables, NODE_OPTIONS: '--max-old-space-size=110' },
  });

  beforeAll(async () => {
    const id = await readyProgram(t, 2);
    await t.admin.ended(await t.admin.upload(id, 'history', csv('id,period,state', 'B1,x,y')));
    await t.query(
      `INSERT INTO bad_row (import_id, "row", message, cells)
       SELECT id, n, 'Made up', ARRAY[repeat(md5(n::text) || '"],[\\', $2 / 37)]
       FROM (SELECT id FROM import LIMIT 1) i, generate_series(1, $1) n`,
      [ROWS, ROW_BYTES],
    );
    original = await t.query(DIGEST);
    await t.stop();
  });

  it('are backed up in small batches, with little memory', async () => {
    const { code, stderr } = await callplan(capped(), 'backup', file);
    expect(code, stderr).toBe(0);
    const body = readFileSync(file);
    const lines = gunzipSync(body.subarray(body.indexOf('\n') + 1, -64))
      .toString()
      .split('\n');
    expect(Math.max(...lines.map(({ length }) => length))).toBeLessThan(2 * BATCH_BYTES);
  });

  it('are restored with little memory, even from one long line', async () => {
    writeFileSync(file, withOneLongLine(readFileSync(file)));
    await checkBackup(file);
    const { code, stderr } = await callplan(capped(), 'restore', file, '--replace');
    expect(code, stderr).toBe(0);
    expect(await withDatabase(t.storage, ({ db }) => db.query(DIGEST))).toEqual(original);
  });
});
