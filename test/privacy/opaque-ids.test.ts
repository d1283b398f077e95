import { execFile } from 'node:child_process';
import { createHmac } from 'node:crypto';
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import Papa from 'papaparse';
import { afterAll, describe, expect, it } from 'vitest';
import { csv, LAST_WEEK, weekAfter } from '../service/support/files.js';

const folder = mkdtempSync(join(tmpdir(), 'callplan-'));
afterAll(() => rmSync(folder, { recursive: true }));
const at = (...names: string[]) => join(folder, ...names);
const rowsOf = (text: string) => Papa.parse(text, { header: true, skipEmptyLines: true }).data;

/** Made-up people, who are all alike, so that only the draw tells them apart. */
const phones = Array.from({ length: 40 }, (_, i) => String(9876500000 + 37 * i));
writeFileSync(at('people.csv'), csv('phone', ...phones));
writeFileSync(at('with-ids.csv'), csv('id,phone', ...phones.map((phone, i) => `B${i},${phone}`)));
writeFileSync(
  at('log.csv'),
  csv(
    'phone,date,seconds',
    ...[-1, 0].flatMap((k) => phones.map((phone) => `${phone},${weekAfter(LAST_WEEK, k)},60`)),
  ),
);

function plan(
  home: string,
  variables = {},
  more = '--beneficiaries people.csv --listening log.csv',
) {
  const line = `plan --budget 10 --planner random --explore 0.3 ${more}`;
  const options = { cwd: folder, env: { HOME: at(home), ...variables } };
  return new Promise<{ code; stdout: string; stderr: string; ids: string[]; phones: string[] }>(
    (done) =>
      execFile(
        process.execPath,
        [resolve('dist/src/main.js'), ...line.split(' ')],
        options,
        (error, stdout, stderr) => {
          const [ids, phones] = ['id', 'phone'].map((name) =>
            rowsOf(stdout).map((row) => row[name]),
          );
          done({ code: error?.code ?? 0, stdout, stderr, ids, phones });
        },
      ),
  );
}

const unkeyed = (phone: string) =>
  `P${createHmac('sha256', '').update(phone).digest('hex').slice(0, 16)}`;
const shared = (a: string[], b: string[]) => a.filter((id) => b.includes(id));

describe('the opaque ids of a file keyed by phone', () => {
  it('come from a secret that is made once, and that only its owner reads', async () => {
    const [first, beside] = await Promise.all([plan('a'), plan('a')]);
    expect(first.ids).toHaveLength(10);
    expect(shared(first.ids, phones.map(unkeyed))).toEqual([]);
    expect(beside.stdout).toBe(first.stdout);
    expect((await plan('a')).stdout).toBe(first.stdout);
    const kept = at('a', '.config', 'callplan');
    expect(readdirSync(kept)).toEqual(['id-secret']);
    expect(statSync(join(kept, 'id-secret')).mode & 0o777).toBe(0o600);

    const elsewhere = await plan('b');
    expect(shared(elsewhere.ids, first.ids)).toEqual([]);
    expect(elsewhere.phones).toEqual(first.phones);
    const CALLPLAN_ID_SECRET = readFileSync(join(kept, 'id-secret'), 'utf8');
    expect((await plan('b', { CALLPLAN_ID_SECRET })).stdout).toBe(first.stdout);
  });

  it('are written in their own order, and join a history that is keyed by them', async () => {
    await plan(
      'c',
      {},
      '--beneficiaries people.csv --listening log.csv --actions a.csv --indices i.csv',
    );
    for (const name of ['a.csv', 'i.csv']) {
      const ids = rowsOf(readFileSync(at(name), 'utf8')).map(({ id }) => id);
      expect(ids).toEqual(ids.toSorted());
    }
    const rows = rowsOf(readFileSync(at('a.csv'), 'utf8')).map(({ id }) => `${id},1,1,`);
    writeFileSync(at('history.csv'), csv('id,period,state,action', ...rows));
    const { ids, stderr } = await plan('c', {}, '--beneficiaries people.csv --history history.csv');
    expect(stderr).toContain('40 rows, 40 people, 1 period');
    expect(ids).toHaveLength(10);
  });

  it('still repeat, with a warning, where the home folder cannot be written', async () => {
    // A file in its place stops even the superuser.
    writeFileSync(at('no-home'), '');
    const [first, second] = [await plan('no-home'), await plan('no-home')];
    expect(first.stderr).toMatch(/Warning: .*Set CALLPLAN_ID_SECRET/);
    expect(first.ids).toHaveLength(10);
    expect(second.stdout).toBe(first.stdout);
    expect(shared(first.ids, phones.map(unkeyed))).toEqual([]);
  });

  it('refuse a secret that could be guessed', async () => {
    mkdirSync(at('d', 'callplan'), { recursive: true });
    writeFileSync(at('d', 'callplan', 'id-secret'), '');
    for (const variables of [{ CALLPLAN_ID_SECRET: 'short' }, { XDG_CONFIG_HOME: at('d') }]) {
      const stderr = expect.stringContaining('could be guessed');
      expect(await plan('d', variables)).toMatchObject({ code: 2, stdout: '', stderr });
    }
  });

  it('are the only reason to touch the home folder', async () => {
    mkdirSync(at('e'));
    expect((await plan('e', {}, '--beneficiaries with-ids.csv --listening log.csv')).code).toBe(0);
    expect(readdirSync(at('e'))).toEqual([]);
  });
});
