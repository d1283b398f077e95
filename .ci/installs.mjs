// Installs Callplan into empty folders as a user would, from `npm pack` and from a git URL, and uses it.
// An argument of `npm-pack` or `git` chooses one.
import assert from 'node:assert/strict';
import { Buffer } from 'node:buffer';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';

const { fetch } = globalThis;
const ADMIN = { email: 'admin@example.org', password: 'a made-up password' };
const PATIENCE_MS = 10 * 60_000;
const BIN = 'node_modules/.bin/callplan';
const FIXTURE = 'test/compatibility/fixtures/0.1.0';
const FILES = ['beneficiaries.csv', 'history.csv'];

const scratch = mkdtempSync(join(tmpdir(), 'callplan-installs-'));
const env = { ...process.env, DATABASE_URL: '', REDIS_URL: '' };

function run(cwd, command, ...args) {
  const stdio = ['ignore', 'pipe', 'inherit'];
  return execFileSync(command, args, { cwd, env, stdio, encoding: 'utf8', timeout: PATIENCE_MS });
}

/** A repository of the files as they are now, with nothing built or installed. */
function freshRepository() {
  const folder = join(scratch, 'repository');
  const files = run('.', 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  for (const file of files.split('\0').filter(existsSync)) cpSync(file, join(folder, file));
  const author = ['-c', 'user.name=Callplan', '-c', 'user.email=ci@example.org'];
  run(folder, 'git', 'init', '--quiet');
  run(folder, 'git', 'add', '.');
  run(folder, 'git', ...author, 'commit', '--quiet', '--message', 'Install from here');
  return `git+${pathToFileURL(folder)}`;
}

function packed() {
  const output = run('.', 'npm', 'pack', '--silent', '--pack-destination', scratch);
  return join(scratch, output.trim().split('\n').at(-1));
}

function checkPlan(folder) {
  const files = ['--beneficiaries', FILES[0], '--history', FILES[1]];
  // A network, so that TensorFlow's wasm files must be found too.
  const list = run(folder, BIN, 'plan', ...files, '--budget', '5', '--method', 'two-stage');
  assert.match(list, /^rank,id,state,index.*\n(\d,B\d+,.*\n){5}$/);
  const library = "import { train } from 'callplan'; console.log(typeof train)";
  assert.equal(run(folder, process.execPath, '--input-type=module', '-e', library), 'function\n');
}

async function fetched(url, options) {
  const response = await fetch(url, options);
  assert.ok(response.ok, `${url} answered ${response.status}`);
  return response;
}

async function checkDashboard(url) {
  const page = await (await fetched(url, { headers: { Accept: 'text/html' } })).text();
  const assets = Array.from(page.matchAll(/"(\/assets\/[^"]+)"/g), ([, path]) => path);
  assert.ok(
    assets.some((path) => path.endsWith('.js')),
    'The dashboard has no script.',
  );
  for (const path of [...assets, '/api/v1/docs/swagger-ui-bundle.js']) await fetched(url + path);
}

/** Jobs need the migrations, the embedded database's files and the threads' code. */
async function checkJobs(url) {
  let token = '';
  const ask = async (path, body) => {
    const isFile = Buffer.isBuffer(body);
    const headers = {
      Authorization: `Bearer ${token}`,
      'Content-Type': isFile ? 'text/csv' : 'application/json',
    };
    const request = body && { method: 'POST', body: isFile ? body : JSON.stringify(body) };
    return (await fetched(`${url}/api/v1${path}`, { headers, ...request })).json();
  };
  const runJob = async (path, body) => {
    const { jobId } = await ask(path, body);
    while ((await ask(`/jobs/${jobId}`)).endedAt === null) await sleep(100);
    const { status, error } = await ask(`/jobs/${jobId}`);
    assert.equal(status, 'succeeded', error ?? undefined);
  };
  ({ token } = await ask('/sessions', ADMIN));
  const { id } = await ask('/programs', { name: 'Made up', budget: 1 });
  await runJob(`/programs/${id}/imports?kind=beneficiaries`, readFileSync(join(FIXTURE, FILES[0])));
  await runJob(`/programs/${id}/call-lists`, {});
}

async function checkService(folder) {
  const settings = {
    CALLPLAN_ADMIN_EMAIL: ADMIN.email,
    CALLPLAN_ADMIN_PASSWORD: ADMIN.password,
    CALLPLAN_LOG_LEVEL: 'error',
  };
  const service = spawn(BIN, ['serve', '--port', '0'], {
    cwd: folder,
    env: { ...env, ...settings },
    stdio: ['ignore', 'pipe', 'inherit'],
    timeout: PATIENCE_MS,
  });
  const ended = once(service, 'exit');
  try {
    const [line] = await Promise.race([once(createInterface(service.stdout), 'line'), ended]);
    assert.match(String(line), /^Callplan is at /);
    const url = line.split(' ').at(-1);
    await checkDashboard(url);
    await checkJobs(url);
  } finally {
    service.kill('SIGTERM');
    await ended;
  }
  assert.equal(service.exitCode, 0);
}

async function checkInstall(name, source) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{}');
  run(
    folder,
    'npm',
    'install',
    '--prefer-offline',
    '--no-audit',
    '--no-fund',
    '--loglevel=error',
    source,
  );
  for (const file of FILES) cpSync(join(FIXTURE, file), join(folder, file));
  checkPlan(folder);
  await checkService(folder);
  console.log(`Installed from ${name}: plan, the library, serve, the dashboard and jobs all work.`);
}

const sources = { 'npm-pack': packed, git: freshRepository };
const asked = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(sources);
try {
  for (const name of asked) await checkInstall(name, sources[name]());
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
