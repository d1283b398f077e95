import { execFileSync } from 'node:child_process';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { BullQueue } from '../../src/service/jobs/bull-queue.js';
import { backUp, checkBackup, restoreBackup } from '../../src/service/maintenance.js';
import { Database } from '../../src/service/platform/database/database.js';
import { isInUse } from '../../src/service/platform/database/in-use.js';
import { Log } from '../../src/service/platform/log.js';
import { SCHEMA } from '../../src/service/schema.js';
import { startService } from '../../src/service/start.js';
import { useScratch } from '../backup/support/commands.js';
import { withDatabase } from '../backup/support/every-row.js';
import { onServers } from '../service/support/backends.js';
import { until } from '../service/support/client.js';
import { peopleFile, readyProgram } from '../service/support/files.js';
import { freePort, startServers } from '../service/support/servers.js';
import { TestService } from '../service/support/service.js';
import { makeCertificates } from './support/certificates.js';
import { Installation } from './support/installation.js';
import { startPgBouncer } from './support/pgbouncer.js';
import { ask, newDatabase, storageAt } from './support/postgres.js';
import { startProxy } from './support/proxy.js';

const scratch = useScratch();
const open = (databaseUrl: string) => Database.open({ databaseUrl, dataDir: 'unused' }, SCHEMA);

function connections(): void {
  let servers: Awaited<ReturnType<typeof startServers>>;
  let tls: ReturnType<typeof makeCertificates>;
  let tlsPort: number;
  const database = () => newDatabase(servers.variables.DATABASE_URL);

  beforeAll(async () => {
    tls = makeCertificates();
    tlsPort = await freePort();
    servers = await startServers(
      ['-F', '-l', `--ssl_cert_file=${tls.certificate}`, `--ssl_key_file=${tls.key}`],
      [
        ...['--tls-port', String(tlsPort), '--tls-auth-clients', 'no', '--databases', '64'],
        ...['--tls-cert-file', tls.certificate, '--tls-key-file', tls.key],
      ],
    );
  });
  afterAll(async () => {
    await servers.stop();
    tls.remove();
  });

  it.each(['session', 'transaction'])('works through PgBouncer, pooling by %s', async (mode) => {
    const pooler = await startPgBouncer(await database(), `pool_mode = ${mode}`);
    onTestFinished(() => pooler.close());
    const t = new TestService('servers');
    t.storage = storageAt(pooler.url, { CALLPLAN_BACKUP_DIR: scratch(`${mode}-backups`) });
    t.service = await startService(t.options);
    onTestFinished(() => t.stop());
    await t.admin.logIn();
    const id = await readyProgram(t, 20);
    expect((await t.admin.makeList(id)).entries).toHaveLength(5);

    const idling = 'SHOW idle_in_transaction_session_timeout';
    await withDatabase(t.storage, async (ours) => {
      expect(await ours.transaction((tx) => tx.query(idling))).toEqual([
        { idle_in_transaction_session_timeout: '1min' },
      ]);
      expect(await isInUse(ours.db)).toBe(true);
    });
    // Nothing is left in a session for the pooler's next client.
    expect(await ask(pooler.url, idling)).toEqual([{ idle_in_transaction_session_timeout: '0' }]);

    await backUp(t.options, scratch(mode));
    await t.program({ name: 'Begun later' });
    await t.stop();
    expect(await withDatabase(t.storage, ({ db }) => isInUse(db))).toBe(false);
    await restoreBackup(t.options, await checkBackup(scratch(mode)), {
      replace: true,
      dropProgram: ['Begun later'],
    });
    expect(await ask(pooler.url, 'SELECT id FROM program')).toEqual([{ id }]);
  });

  it('needs a schema to create tables in, and says so', async () => {
    const server = servers.variables.DATABASE_URL;
    const url = Object.assign(new URL(await database()), { pathname: 'postgres' });
    await expect(open(url.href)).rejects.toThrow('lacks a privilege: permission denied for schema');
    await ask(server, `CREATE SCHEMA AUTHORIZATION ${url.username}`);
    await ask(server, 'REVOKE TEMPORARY ON DATABASE postgres FROM PUBLIC');
    await (await open(url.href)).close();
    const storage = storageAt(url.href);
    const { rows } = await backUp(storage, scratch('schema'));
    const backup = await checkBackup(scratch('schema'));
    expect(await restoreBackup(storage, backup, { replace: true })).toMatchObject({ rows });
  });

  it('refuses a PostgreSQL whose certificate is of an unknown CA, or for another name', async () => {
    const url = `${await database()}?sslmode=verify-full`;
    await expect(open(url.replace('127.0.0.1', 'localhost'))).rejects.toThrow('unable to verify');
    await expect(open(`${url}&sslrootcert=${tls.ca}`)).rejects.toThrow('does not match');
    await (await open(`${url.replace('127.0.0.1', 'localhost')}&sslrootcert=${tls.ca}`)).close();
  });

  it('reaches both over TLS under a private CA, and tells Redis the name that it wants', async () => {
    const url = await database();
    const proxy = await startProxy(`rediss://localhost:${tlsPort}/63`);
    onTestFinished(() => proxy.close());
    const faults: string[] = [];
    const withoutCa = new BullQueue(proxy.url, new Log('error', { write: (l) => faults.push(l) }));
    await until(() => faults.join().includes('unable to verify'));
    expect(await withoutCa.answers()).toBe(false);
    await withoutCa.close();

    const t = new Installation('servers', { NODE_EXTRA_CA_CERTS: tls.ca });
    onTestFinished(() => t.close());
    const secure = `${url.replace('127.0.0.1', 'localhost')}?sslmode=verify-full`;
    await t.open(storageAt(secure, { REDIS_URL: proxy.url }));
    const id = await t.program();
    expect(await t.admin.import(id, 'beneficiaries', peopleFile(3))).toMatchObject({ added: 3 });
    const kinds = `SELECT DISTINCT ssl FROM pg_stat_ssl JOIN pg_stat_activity USING (pid)
                   WHERE usename = current_user AND application_name = 'callplan'`;
    expect(await ask(url, kinds)).toEqual([{ ssl: true }]);
    // The name is the one part of a TLS greeting that is plain text.
    const greetings = proxy.links.flatMap(({ greeting }) => greeting ?? []);
    expect(new Set(greetings.map((bytes) => bytes.includes('localhost')))).toEqual(new Set([true]));
  });

  it('strands no job, whichever of its keys Redis evicts', async () => {
    /** One job is running and one waits, when the keys that `subset` has bits for are lost. */
    async function evict(subset: number): Promise<void> {
      const url = `${servers.variables.REDIS_URL}/${subset}`;
      const redis = (...command: string[]) =>
        execFileSync('redis-cli', ['-u', url, ...command], { encoding: 'utf8' }).match(/.+/g) ?? [];
      const queue = new BullQueue(url, new Log('silent'));
      const ready = new Set(['first', 'second']);
      let finishFirst: () => void;
      queue.consume(1, async (id) => {
        if (ready.delete(id) && id === 'first') await new Promise<void>((go) => (finishFirst = go));
      });
      const offer = () => queue.offer([...ready].map((id) => ({ id, lane: 'data' })));
      const dispatcher = setInterval(offer, 200);
      try {
        await until(() => finishFirst && redis('KEYS', '*:second@*').length > 0);
        const kinds = ['wait', 'active', 'first@*[^k]', 'first@*:lock', 'second@*'];
        const keys = kinds.map((kind) => redis('KEYS', `callplan:data:${kind}`));
        expect(keys.map((found) => found.length > 0)).toEqual(kinds.map(() => true));
        redis('DEL', 'callplan:data:id', ...keys.filter((_, i) => subset & (1 << i)).flat());
        finishFirst();
        await until(() => ready.size === 0);
      } finally {
        clearInterval(dispatcher);
        await queue.close();
      }
    }
    await Promise.all(Array.from({ length: 2 ** 5 }, (_, subset) => evict(subset)));
  });
}

onServers('a service', connections, ['pgbouncer', 'openssl', 'redis-cli']);
