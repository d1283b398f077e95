// Each of the hard files must give its right result on the command line, and the same over HTTP.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { existsSync, mkdtempSync, openAsBlob, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { URLSearchParams } from 'node:url';
import Papa from 'papaparse';
import { Client } from '../dist/bench/national/client.js';
import { Clock } from '../dist/src/service/platform/clock.js';
import { startService } from '../dist/src/service/start.js';
import { CASES } from './hard-files-cases.mjs';

const root = resolve(process.argv[2], 'data/hard-files');
const scratch = mkdtempSync(join(tmpdir(), 'callplan-'));
process.on('exit', () => rmSync(scratch, { recursive: true }));

const KINDS = {
  beneficiaries: 'register',
  history: 'history',
  listening: 'listening',
  calls: 'calls',
};
const WEEKDAYS = { monday: 1, sunday: 7 };

function filesOf(folder) {
  return Object.entries(KINDS).flatMap(([kind, name]) => {
    const paths = ['xlsx', 'csv'].map((ending) => join(root, folder, `${name}.${ending}`));
    return paths
      .filter(existsSync)
      .slice(0, 1)
      .map((path) => [kind, path]);
  });
}

/** Each side gives the list's entries or an audit's effect, and all that it said on the way. */
async function onCommandLine(folder, { does = 'list', settings = {}, mapping }) {
  const json = join(scratch, 'out.json');
  const byJob = {
    list: { planner: 'least-engaged', budget: 4 },
    train: { method: 'hierarchical', budget: 3, saveModel: json },
    audit: { json },
  };
  const mapped = mapping && { mapping: join(root, folder, 'mapping.json') };
  const flags = Object.entries({
    ...Object.fromEntries(filesOf(folder)),
    ...byJob[does],
    ...settings,
    ...mapped,
  }).flatMap(([name, value]) => [
    `--${name.replace(/[A-Z]/g, '-$&').toLowerCase()}`,
    String(value),
  ]);
  const command = ['dist/src/main.js', does === 'audit' ? 'audit' : 'plan', ...flags];
  // Without it, a file keyed by phone would leave a secret in the real home folder.
  const env = { ...process.env, CALLPLAN_ID_SECRET: 'a made-up secret for checks' };
  const { code, out, said } = await new Promise((done) => {
    execFile(process.execPath, command, { env }, (error, out, said) =>
      done({ code: error?.code, out, said }),
    );
  });
  if (code === 2) return { question: said };
  assert.equal(code, undefined, said);
  if (does === 'audit') return { said, effect: JSON.parse(readFileSync(json, 'utf8')) };
  const entries = Papa.parse(out, { header: true, skipEmptyLines: true }).data;
  return { said, entries, model: does === 'train' ? readFileSync(json, 'utf8') : '' };
}

async function overHttp(admin, folder, { does = 'list', settings = {}, mapping }) {
  const { sheet, asOf, weekStart = 'monday', ...rules } = settings;
  const defaults = { budget: 4, explore: 0, cooldown: 0, seenWithin: null, restFor: 0 };
  const planner = does === 'list' && { planner: 'least-engaged' };
  const { id } = await admin.send('POST', '/programs', {
    name: folder,
    ...defaults,
    ...planner,
    ...rules,
    weekStart: WEEKDAYS[weekStart],
  });
  const program = `/programs/${id}`;
  if (mapping) await admin.send('PUT', `${program}/mappings/beneficiaries`, mapping);
  let said = '';
  for (const [kind, path] of filesOf(folder)) {
    const own = { beneficiaries: sheet && { sheet }, listening: asOf && { asOf } }[kind];
    const query = new URLSearchParams({ kind, ...own });
    const report = await admin
      .run(`${program}/imports?${query}`, await openAsBlob(path))
      .catch((error) => error);
    if (report instanceof Error) return { question: report.message };
    said += [
      ...report.columns.map(({ header, type }) => `${header}: ${type}`),
      ...report.warnings,
      '',
    ].join('\n');
  }
  if (does === 'audit') {
    const { auditId } = await admin.run(`${program}/audits`);
    const audit = await admin.send('GET', `/audits/${auditId}`);
    return { said: said + JSON.stringify(audit), effect: audit.figures };
  }
  if (does === 'train') {
    const { modelId } = await admin.run(`${program}/models`, { method: 'hierarchical' });
    const model = JSON.stringify(await admin.send('GET', `/models/${modelId}/file`));
    return { said: said + JSON.stringify(await admin.send('GET', `/models/${modelId}`)), model };
  }
  const latest = (await admin.all(`${program}/periods`))
    .map(({ period }) => period)
    .sort()
    .at(-1);
  const period = /^\d+$/.test(latest)
    ? undefined
    : new Date(Date.parse(latest) + 7 * 86_400_000).toISOString().slice(0, 10);
  const { callListId } = await admin.run(`${program}/call-lists`, { period });
  const entries = await admin.all(`/call-lists/${callListId}/entries`);
  return {
    said,
    entries: entries.map((entry) => ({
      ...entry,
      id: entry.beneficiaryId,
      state: entry.recentStates.at(-1),
    })),
  };
}

/** Whether a column is named in a line that says how it was read. */
const isRead = (said, header, type) =>
  said
    .split('\n')
    .some(
      (line) =>
        `, ${line.trim()}`.replace(': ', ', : ').includes(`, ${header}, `) &&
        line.includes(`: ${type}`),
    );

function check({ asks, lists, states, says, reads = {}, also }, found) {
  if (asks) return assert.match(found.question ?? 'It did not ask.', asks);
  assert.equal(found.question, undefined);
  if (lists)
    assert.equal(
      found.entries
        .map(({ id }) => id)
        .sort()
        .join(' '),
      lists,
    );
  if (states) {
    const inOrder = found.entries.toSorted((a, b) => a.id.localeCompare(b.id));
    assert.equal(inOrder.map(({ state }) => state).join(' '), states);
  }
  if (says) assert.match(found.said, says);
  for (const [type, headers] of Object.entries(reads)) {
    for (const header of headers)
      assert.ok(isRead(found.said, header, type), `${header} is not ${type}`);
  }
  if (also) assert.ok(also(found), String(also));
}

class DayOfTheFiles extends Clock {
  now = () => new Date('2026-12-31T10:00:00Z');
}

const folders = readdirSync(root).filter((name) => /^\d\d/.test(name));
assert.deepEqual(
  folders.map((folder) => folder.slice(0, 3)),
  Object.keys(CASES),
);
const login = { email: 'admin@example.org', password: 'a made-up password' };
const variables = {
  CALLPLAN_ADMIN_EMAIL: login.email,
  CALLPLAN_ADMIN_PASSWORD: login.password,
  CALLPLAN_LOG_LEVEL: 'error',
};
const dataDir = join(scratch, 'data');
const service = await startService({
  port: 0,
  host: '127.0.0.1',
  dataDir,
  variables,
  clock: new DayOfTheFiles(),
});
const admin = await Client.logIn(service.url, login);
let wrong = 0;
for (const folder of folders) {
  const right = CASES[folder.slice(0, 3)];
  const sides = {
    'command line': onCommandLine(folder, right),
    HTTP: overHttp(admin, folder, right),
  };
  await Promise.allSettled(Object.values(sides));
  for (const [side, found] of Object.entries(sides)) {
    await found
      .then((one) => check(right, one))
      .catch((error) => {
        wrong++;
        console.error(`${folder}, ${side}: ${error.message}`);
      });
  }
}
await service.stop();
assert.equal(wrong, 0);
console.log(
  `All ${folders.length} hard files are read rightly, on the command line and over HTTP.`,
);
