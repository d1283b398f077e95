import { existsSync } from 'node:fs';
import supertest from 'supertest';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { connect } from '../../src/service/platform/database/connect.js';
import { Database } from '../../src/service/platform/database/database.js';
import { SCHEMA } from '../../src/service/schema.js';
import { callplan, useScratch } from '../backup/support/commands.js';
import { onServers } from '../service/support/backends.js';
import { until } from '../service/support/client.js';
import { peopleFile } from '../service/support/files.js';
import { end, startServers } from '../service/support/servers.js';
import { Installation } from './support/installation.js';
import { startPgBouncer } from './support/pgbouncer.js';
import { ask, newDatabase, storageAt } from './support/postgres.js';
import { startProxy } from './support/proxy.js';

const TOKEN = 'a-made-up-metrics-token';
/** A silent connection would have been given up by then, with the server in reach or not. */
const LONG_SECONDS = 22;
const scratch = useScratch();

// These tests wait out the real deadlines, so they do it side by side.
function silences(): void {
  let servers: Awaited<ReturnType<typeof startServers>>;
  const opened: { close(): unknown }[] = [];
  const closedLater = <T extends { close(): unknown }>(thing: T) => (opened.unshift(thing), thing);
  const database = (roleOptions?: string) =>
    newDatabase(servers.variables.DATABASE_URL, roleOptions);
  const proxied = async (url: string) => closedLater(await startProxy(url));
  const pooled = async (url: string, ...settings: string[]) =>
    closedLater(await startPgBouncer(url, 'pool_mode = transaction', ...settings)).url;

  async function sourceAt(url: string) {
    const source = await connect({ url }, {});
    closedLater({ close: () => source.destroy() });
    return source;
  }

  async function installed(url: string, more?: Record<string, string>) {
    const t = closedLater(new Installation('servers', { CALLPLAN_METRICS_TOKEN: TOKEN }));
    await t.open(storageAt(url, more));
    return t;
  }

  const readiness = async (t: Installation) => (await supertest(t.url).get('/health/ready')).status;
  const metrics = async (t: Installation) =>
    (await supertest(t.url).get('/metrics').auth(TOKEN, { type: 'bearer' })).text;

  beforeAll(async () => void (servers = await startServers()));
  afterAll(async () => {
    for (const thing of opened) await thing.close();
    await servers.stop();
  });

  it.concurrent('before PostgreSQL gets requests a 503, and holds up no stop', async () => {
    const [direct, behind] = [await proxied(await database()), await proxied(await database())];
    const [t, viaPooler] = await Promise.all([
      installed(direct.url),
      pooled(behind.url).then(installed),
    ]);
    const struck = direct.silenceAfter('INSERT INTO beneficiary');
    await t.admin.upload(await t.program(), 'beneficiaries', peopleFile(3));
    await struck;
    direct.silenceAll();
    behind.silenceAll();
    const refusals = [t, viaPooler].map(async (service) => {
      const request = () => service.admin.send('get', '/programs').expect(503);
      const [status, report] = await Promise.all([readiness(service), metrics(service), request()]);
      expect(status).toBe(503);
      expect(report).toContain('callplan_database_up 0');
      expect(await end(service.service, 'SIGTERM')).toBe(0);
    });
    await Promise.all(refusals);
  });

  it.concurrent('for a job has it done again, unless it had landed', async () => {
    const url = await database();
    const proxy = await proxied(url);
    const t = await installed(proxy.url);
    const id = await t.program();
    // Some people are staged, and the job has just locked its row to go on.
    void proxy.silenceAfter('INSERT INTO beneficiary', 'COMMIT', 'FOR KEY SHARE');
    const job = await t.admin.ended(await t.admin.upload(id, 'beneficiaries', peopleFile(1300)));
    expect(job).toMatchObject({ status: 'succeeded', result: { added: 1300, unchanged: 0 } });
    expect(job.setbacks).toHaveLength(1);

    // The answer to the job's last COMMIT is what is lost.
    const landing = proxy.silenceAfter(`SET status = 'succeeded'`, 'COMMIT');
    const second = await t.admin.upload(id, 'beneficiaries', peopleFile(1301));
    await landing;
    await until(() => t.service.log.split('job crashed').length === 3);
    expect(await t.admin.ended(second)).toMatchObject({ setbacks: [], result: { added: 1 } });
    expect(await t.times('import.applied', id)).toBe(2);
  });

  it.concurrent('is told from a busy server, also through a pooler', async () => {
    const longStatement = async (url: string) => {
      const source = await sourceAt(url);
      await expect(source.query(`SELECT pg_sleep(${LONG_SECONDS})`)).resolves.toHaveLength(1);
    };
    const longWait = async (url: string) => {
      const source = await sourceAt(url);
      const lock = 'SELECT pg_advisory_xact_lock(1)';
      let waiting;
      await source.transaction(async (tx) => {
        await tx.query(lock);
        waiting = source.query(lock);
        await tx.query(`SELECT pg_sleep(${LONG_SECONDS})`);
      });
      await expect(waiting).resolves.toHaveLength(1);
    };
    const silentWithLock = async (url: string) => {
      const proxy = await proxied(url);
      void proxy.silenceAfter('pg_advisory_xact_lock');
      const source = await sourceAt(proxy.url);
      const locking = source.transaction((tx) => tx.query('SELECT pg_advisory_xact_lock(1)'));
      await expect(locking).rejects.toMatchObject({ code: 'ETIMEDOUT' });
      await ask(url, `SET LOCAL lock_timeout = '20s'; SELECT pg_advisory_xact_lock(1)`);
    };
    const silentInMidStatement = async (url: string) => {
      const proxy = await proxied(url);
      void proxy.silenceAfter('SELECT length');
      const sending = (await sourceAt(proxy.url)).query('SELECT length($1)', ['x'.repeat(2 ** 20)]);
      await expect(sending).rejects.toMatchObject({ code: 'ETIMEDOUT' });
      const left = `SELECT FROM pg_stat_activity WHERE usename = current_user AND application_name = 'callplan'`;
      await until(async () => (await ask(url, left)).length === 0);
    };
    const silentBehindPooler = async () => {
      const proxy = await proxied(await database());
      const source = await sourceAt(await pooled(proxy.url));
      void proxy.silenceAfter('SELECT 7');
      await expect(source.query('SELECT 7')).rejects.toMatchObject({ code: 'ETIMEDOUT' });
    };
    await Promise.all([
      database().then(longWait),
      database().then(pooled).then(longWait),
      database().then(silentWithLock),
      database().then(pooled).then(silentWithLock),
      database().then(silentInMidStatement),
      silentBehindPooler(),
      // With no connection to spare, the server cannot be asked.
      database('CONNECTION LIMIT 1').then(longStatement),
      database().then(async (url) => longStatement(await pooled(url, 'default_pool_size = 1'))),
    ]);
  });

  it.concurrent('fails a backup or a restore, which leaves nothing behind', async () => {
    const [url, empty] = [await database(), await database()];
    await (await Database.open({ databaseUrl: url, dataDir: 'unused' }, SCHEMA)).close();
    expect((await callplan(storageAt(url), 'backup', scratch('whole'))).code).toBe(0);
    const silenced = async (at: string, text: string, ...command: string[]) => {
      const proxy = await proxied(at);
      if (text) void proxy.silenceAfter(text);
      else proxy.silenceAll();
      return callplan(storageAt(proxy.url), ...command);
    };
    const endings = await Promise.all([
      silenced(url, 'FETCH', 'backup', scratch('cut')),
      silenced(url, '', 'backup', scratch('cut')),
      silenced(empty, 'TRUNCATE "', 'restore', scratch('whole')),
    ]);
    for (const { code, stderr } of endings) {
      expect(code).toBe(2);
      expect(stderr).toContain('stopped answering');
    }
    expect(existsSync(scratch('cut'))).toBe(false);
    expect(await ask(empty, `SELECT FROM pg_tables WHERE schemaname = 'public'`)).toEqual([]);
  });

  it.concurrent('before a frozen Redis holds up no request, check or stop', async () => {
    const proxy = await proxied(servers.variables.REDIS_URL);
    const t = await installed(await database(), { REDIS_URL: proxy.url });
    await t.startWorker();
    const id = await t.program();
    // These connections never answer again, even when Redis does.
    proxy.silenceOpen();
    servers.signal('redis', 'SIGSTOP');
    const waiting = await t.admin.upload(id, 'beneficiaries', peopleFile(3));
    const [status, report] = await Promise.all([readiness(t), metrics(t)]);
    expect(status).toBe(503);
    expect(report).toMatch(/callplan_database_up 1\n[^]*callplan_queue_up 0\n/);
    // A worker that is stopped while it waits on connections that it has made afresh.
    const linked = proxy.links.length;
    await until(
      () => t.runner.log.includes('stopped answering') && proxy.links.length > linked + 6,
    );
    expect(await end(t.runner, 'SIGTERM')).toBe(0);
    servers.signal('redis', 'SIGCONT');
    expect(await t.admin.ended(waiting)).toMatchObject({ status: 'succeeded', setbacks: [] });
    await until(async () => (await readiness(t)) === 200);

    servers.signal('redis', 'SIGSTOP');
    const codes = await Promise.all(t.processes.map((child) => end(child, 'SIGTERM')));
    expect(codes).toEqual([0, 0, 0]);
  });
}

onServers('a network that goes silent', silences, ['pgbouncer']);
