import { expect, it } from 'vitest';
import { useInstallation } from '../faults/support/installation.js';
import { until } from '../service/support/client.js';
import { csv, idsOf } from '../service/support/files.js';
import { cappedAt } from './support/capped.js';

const t = useInstallation('embedded', { NODE_OPTIONS: cappedAt(400) });

/** Far more than any of these takes, and far less than one that is quadratic. */
const DEADLINE_MS = 20_000;
const keys = (count: number) =>
  Object.fromEntries(Array.from({ length: count }, (_, i) => [`k${i}`, 1]));
const times = (count: number, value: unknown) => Array(count).fill(value);
const LONG = 'x'.repeat(1_500_000);

it.each<[string, string, object | string, string]>([
  ['150,000 unknown keys', 'post /sessions', keys(150_000), 'body has over 2,000 fields'],
  ['as many within a field', 'post /sessions', { email: keys(150_000) }, 'email has over 2,000'],
  ['as many in lots', 'post /sessions', { email: times(90, keys(2_000)) }, 'too many values'],
  ['a long list', 'post /sessions', { email: times(900_000, 0) }, 'list of at most 1000'],
  ['a long key', 'post /sessions', { [LONG]: 1 }, 'is not a known field'],
  ['a long value', 'post /sessions', { email: LONG }, 'must be an email'],
  ['deep nesting', 'post /sessions', `{"a":${'['.repeat(9e5)}${']'.repeat(9e5)}}`, 'too deeply'],
  ['many options', 'post :/models', { options: keys(150_000) }, 'options has over 2,000'],
  ['a long option', 'post :/models', { method: 'two-stage', options: { epochs: LONG } }, 'options'],
  [
    'many features',
    'post :/imports/beneficiaries',
    { rows: [{ id: 'B1', features: keys(150_000) }] },
    'rows.0.features has over 2,000',
  ],
  [
    'lists of lists of objects',
    'put :/mappings/history',
    { columns: times(600, { values: times(1_000, {}) }) },
    'too many values',
  ],
  ['many faults', 'post :/imports/history', { rows: times(1_000, keys(150)) }, 'not a known field'],
  ['a long query', `get /users?${'a=1&'.repeat(3_000)}`, '', 'is not a known field'],
])('refuses %s at once, in a few words', async (_, route, body, detail) => {
  const [method, path] = route.replace(':', `/programs/${await t.program()}`).split(' ');
  const response = await t.admin.send(method, path, body).type('json').timeout(DEADLINE_MS);
  expect([response.status, response.body.detail]).toEqual([400, expect.stringContaining(detail)]);
  expect(response.text.length).toBeLessThan(5_000);
});

it('refuses a form of 20,000 fields at the first', async () => {
  const field = `--cut\r\nContent-Disposition: form-data; name="${'x'.repeat(200)}"\r\n\r\n1\r\n`;
  const { text } = await t.admin
    .send('post', `/programs/${await t.program()}/imports?kind=history`)
    .type('multipart/form-data; boundary=cut')
    .send(`${field.repeat(20_000)}--cut--`)
    .timeout(DEADLINE_MS)
    .expect(400);
  expect(text).toContain('belongs in the query');
  expect(text.length).toBeLessThan(1_000);
});

it('still takes a full batch whose rows have 200 features', async () => {
  const rows = Array.from({ length: 1_000 }, (_, i) => ({ id: `B${i}`, features: keys(200) }));
  const path = `/programs/${await t.program()}/imports/beneficiaries?preview=true`;
  expect(await t.admin.run(path, { rows })).toMatchObject({ rows: 1_000 });
});

it('logs the pattern of a route and never its path, also when it fails', async () => {
  const [id, phone] = [await t.program(), '2025550142'];
  await t.admin.import(id, 'beneficiaries', csv('id', phone));
  const person = `/programs/${id}/beneficiaries/${phone}`;
  await t.admin.send('get', person).expect(200);
  await t.admin.send('get', `${person}/nowhere`).expect(404);
  await t.admin.send('get', `${person}%E0`).expect(400);
  await fetch(`${t.url}${person}`, { headers: { Accept: 'text/html' } });
  await t.query('ALTER TABLE activity ADD CONSTRAINT jammed CHECK (false) NOT VALID');
  await t.admin.send('get', person).expect(500);
  await t.query('ALTER TABLE activity DROP CONSTRAINT jammed');

  await until(() => t.service.log.includes('"status":500'));
  const lines = t.service.log
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  const route = '/api/v1/programs/:id/beneficiaries/:beneficiaryId';
  expect(lines.filter((line) => line.route === route).map(({ msg }) => msg)).toEqual([
    'request completed',
    'request failed',
    'request errored',
  ]);
  expect(t.service.log).not.toContain(phone);
});

it('leaves a row of 1990 out of each kind of log, but not the calls of a program that resumes', async () => {
  const id = await t.program({ silentWeeks: 'not-engaged' });
  await t.admin.import(id, 'beneficiaries', csv('id', ...idsOf(400)));
  const days = ['1990-01-08', '2023-01-02', '2023-01-09'];
  for (const kind of ['listening', 'calls']) {
    const log = csv('id,date,seconds', ...days.map((day) => `B1,${day},40`));
    const { warnings } = await t.admin.import(id, kind, log);
    expect(warnings.join()).toContain('Row 2: Left out, as the week of 1990-01-08');
  }
  const periods = await t.admin.all(`/programs/${id}/periods`);
  expect(periods.filter(({ period }) => period < '2022')).toEqual([]);

  const resumed = csv('id,date', ...idsOf(3).map((person) => `${person},2026-01-05`));
  expect((await t.admin.import(id, 'calls', resumed)).warnings.join()).not.toContain('Left out');
});
