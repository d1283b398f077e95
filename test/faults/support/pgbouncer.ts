import { spawn } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { end, findProgram, freePort, printed, serverHome } from '../../service/support/servers.js';

const PASSWORD = 'made-up';

/** PgBouncer before the database at a URL. Its settings are its defaults, but for those given. */
export async function startPgBouncer(target: string, ...settings: string[]) {
  const owner = serverHome();
  const url = new URL(target);
  const port = await freePort();
  const lines = [
    ...['[databases]', `* = host=127.0.0.1 port=${url.port}`],
    ...['[pgbouncer]', 'listen_addr = 127.0.0.1', `listen_port = ${port}`, 'unix_socket_dir ='],
    ...['auth_file = users.txt', ...settings],
  ];
  writeFileSync(join(owner.cwd, 'pgbouncer.ini'), lines.join('\n'));
  writeFileSync(join(owner.cwd, 'users.txt'), `"${url.username}" "${PASSWORD}"\n`);
  const pooler = spawn(findProgram('pgbouncer')!, ['pgbouncer.ini'], owner);
  await printed(pooler, /process up/);
  return {
    url: Object.assign(url, { port, password: PASSWORD }).href,
    async close() {
      await end(pooler, 'SIGKILL');
      rmSync(owner.cwd, { recursive: true });
    },
  };
}
