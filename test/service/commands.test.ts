import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { ROLES } from '../../src/service/access/principal.js';
import { onServers, startStorage } from './support/backends.js';
import { Client } from './support/client.js';
import { peopleFile } from './support/files.js';
import { end, printed } from './support/servers.js';

// Each test starts several whole processes, which is slow on a busy machine.
vi.setConfig({ testTimeout: 400_000 });

const MAIN = join(import.meta.dirname, '../../dist/src/main.js');
const LOGIN = { email: 'admin@example.org', password: 'a made-up password' };

function callplan(args: string[], variables: Record<string, string> = {}) {
  const child = spawn(process.execPath, [MAIN, ...args], { env: variables });
  onTestFinished(() => end(child, 'SIGKILL').then(() => undefined));
  return child;
}

async function refusal(args: string[], variables?: Record<string, string>) {
  const child = callplan(args, variables);
  const message = await printed(child, /\n/);
  if (child.exitCode === null) await once(child, 'exit');
  expect(child.exitCode).toBe(2);
  return message;
}

async function storageFor(backend) {
  const storage = await startStorage(backend);
  onTestFinished(() => storage.stop());
  return storage;
}

const targetIn = (output: string) => ({
  url: /is at (\S+)/.exec(output)![1],
  now: () => new Date(),
});

it('serves with no settings, alone in its folder, and loses no upload to kill -9', async () => {
  const serve = ['serve', '--port', '0', '--data-dir', (await storageFor('embedded')).dataDir];
  const first = callplan(serve);
  const output = await printed(first, /setup#\S+\n/);
  const admin = new Client(targetIn(output), LOGIN);
  await admin.post('/setup', { ...LOGIN, token: /setup#(\S+)/.exec(output)![1] });
  await admin.logIn();
  expect(await refusal(serve)).toContain('Another Callplan is using');

  const { id } = await admin.post('/programs', { name: 'Made up', budget: 1 });
  const upload = await admin.upload(id, 'beneficiaries', peopleFile(500));
  await end(first, 'SIGKILL');
  const second = callplan(serve);
  const restarted = await printed(second, /is at \S+\n/);
  const again = Object.assign(new Client(targetIn(restarted)), { token: admin.token });
  expect(await again.result(upload)).toMatchObject({ added: 500 });
  expect(await end(second, 'SIGTERM')).toBe(0);
});

it('refuses bad settings before it opens anything', async () => {
  expect(await refusal(['serve', '--port', '70000'])).toContain('--port');
  expect(await refusal(['worker'], { CALLPLAN_JOB_THREADS: 'many' })).toBe(
    'callplan: CALLPLAN_JOB_THREADS must be a whole number from 1 to 64.\n',
  );
});

it('starts a demo with a model, a list and a login for each role', async () => {
  const demo = callplan(['demo', '--port', '0']);
  const output = await printed(demo, /Ctrl-C/);
  const clients: Record<string, Client> = {};
  for (const [, role, email, password] of output.matchAll(/^ {2}(\w+) +(\S+) +(\S+)$/gm)) {
    clients[role] = await new Client(targetIn(output), { email, password }).logIn();
    expect((await clients[role].get('/me')).role).toBe(role);
  }
  expect(Object.keys(clients)).toEqual(ROLES);
  const [program] = await clients.caller.all('/programs');
  const [entry] = await clients.caller.all('/me/entries');
  expect(entry).toMatchObject({
    period: program.currentPeriod,
    reasonParts: { ground: { kind: 'listening' } },
  });
  expect(await end(demo, 'SIGINT')).toBe(0);
});

onServers('the worker command', () => {
  it('runs the jobs that the service leaves to it', async () => {
    const { variables } = await storageFor('servers');
    const admins = { CALLPLAN_ADMIN_EMAIL: LOGIN.email, CALLPLAN_ADMIN_PASSWORD: LOGIN.password };
    const service = callplan(['serve', '--port', '0'], { ...variables, ...admins });
    const admin = await new Client(targetIn(await printed(service, /is at \S+\n/)), LOGIN).logIn();
    const { id } = await admin.post('/programs', { name: 'Made up', budget: 1 });
    const upload = await admin.upload(id, 'beneficiaries', peopleFile(5));

    const worker = callplan(['worker'], variables);
    await printed(worker, new RegExp(`${upload.jobId}.*job started`));
    expect(await admin.result(upload)).toMatchObject({ added: 5 });
    expect(await Promise.all([end(worker, 'SIGTERM'), end(service, 'SIGTERM')])).toEqual([0, 0]);
  });
});
