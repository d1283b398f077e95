// The service's list and audit for Drink Less must be the command line's, under the same settings.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Papa from 'papaparse';
import { Client } from '../dist/bench/national/client.js';
import { startService } from '../dist/src/service/start.js';

const KINDS = ['beneficiaries', 'history'];
const SETTINGS = { budget: 35, seed: 4, explore: 0.1, cooldown: 1 };
const fileOf = (kind) => join(process.argv[2], 'data/real/drinkless', `${kind}.csv`);

function commandLineList() {
  const given = [...KINDS.map((kind) => [kind, fileOf(kind)]), ...Object.entries(SETTINGS)];
  const flags = given.flatMap(([name, value]) => [`--${name}`, String(value)]);
  const csv = execFileSync(process.execPath, ['dist/src/main.js', 'plan', ...flags], {
    stdio: 'pipe',
  });
  return Papa.parse(csv.toString(), { header: true, skipEmptyLines: true }).data;
}

function commandLineAudit(json) {
  const flags = [
    ...KINDS.flatMap((kind) => [`--${kind}`, fileOf(kind)]),
    '--seed',
    String(SETTINGS.seed),
  ];
  execFileSync(process.execPath, ['dist/src/main.js', 'audit', ...flags, '--json', json], {
    stdio: 'pipe',
  });
  return JSON.parse(readFileSync(json, 'utf8'));
}

async function serviceResults(url, login) {
  const admin = await Client.logIn(url, login);
  const settings = { name: 'Drink Less', ...SETTINGS, seenWithin: null, restFor: 0 };
  const { id } = await admin.send('POST', '/programs', settings);
  const program = `/programs/${id}`;
  for (const kind of KINDS) await admin.import(id, kind, fileOf(kind));
  const { auditId } = await admin.run(`${program}/audits`);
  const { figures } = await admin.send('GET', `/audits/${auditId}`);
  await admin.run(`${program}/models`);
  const { callListId } = await admin.run(`${program}/call-lists`, {});
  return { entries: await admin.all(`/call-lists/${callListId}/entries`), figures };
}

const dataDir = mkdtempSync(join(tmpdir(), 'callplan-'));
process.on('exit', () => rmSync(dataDir, { recursive: true }));
const login = { email: 'admin@example.org', password: 'a made-up password' };
const variables = {
  CALLPLAN_ADMIN_EMAIL: login.email,
  CALLPLAN_ADMIN_PASSWORD: login.password,
  CALLPLAN_LOG_LEVEL: 'error',
};
const service = await startService({ port: 0, host: '127.0.0.1', dataDir, variables });
const { entries, figures } = await serviceResults(service.url, login).finally(() => service.stop());
const rows = commandLineList();

assert.equal(rows.length, SETTINGS.budget);
assert.deepEqual(
  entries.map(({ beneficiaryId }) => beneficiaryId),
  rows.map(({ id }) => id),
);
entries.forEach(({ index }, i) => assert.ok(Math.abs(index - Number(rows[i].index)) < 1e-6));
const { estimate } = commandLineAudit(join(dataDir, 'audit.json')).callEffect;
assert.equal(figures.callEffect.estimate.toFixed(6), estimate.toFixed(6));
console.log(
  `Drink Less: the service and the command line list the same ${rows.length} people, in order, and both find an effect of ${estimate.toFixed(3)}.`,
);
