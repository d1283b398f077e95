import { spawn, spawnSync } from 'node:child_process';
import { mkdirSync, openSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { describe, expect, it, onTestFinished } from 'vitest';
import { builtFile } from '../../src/service/platform/built-file.js';
import { lockDirectory } from '../../src/service/platform/database/directory-lock.js';
import { useScratch } from '../backup/support/commands.js';
import { end, printed } from '../service/support/servers.js';

const scratch = useScratch();

describe.runIf(process.platform === 'linux')('on Linux', () => {
  it("gives a dead owner's directory to just one of several that start together", async () => {
    for (let round = 0; round < 20; round++) {
      const folder = scratch(`data-${round}`);
      mkdirSync(folder);
      writeFileSync(join(folder, 'lock'), '');
      const attempts = [];
      for (let i = 0; i < 8; i++) {
        attempts.push(lockDirectory(folder, (socket) => socket.destroy()).catch(() => undefined));
        await nextTurn();
      }
      const unlocks = (await Promise.all(attempts)).filter(Boolean);
      expect(unlocks).toHaveLength(1);
      await unlocks[0]();
    }
  });

  const hangUp = (socket) => socket.destroy();

  it("refuses a directory whose owner's socket cannot be seen, as from another container", async () => {
    const folder = scratch('shared-volume');
    const unlock = await lockDirectory(folder, hangUp);
    rmSync(join(folder, 'lock'));
    await expect(lockDirectory(folder, hangUp)).rejects.toThrow('Another Callplan is using');
    await unlock();
    await (
      await lockDirectory(folder, hangUp)
    )();
  });

  it('refuses a directory whose owner is frozen, and takes it once that owner is dead', async () => {
    // The path is too long for a socket, and each container has a temporary folder of its own.
    const folder = scratch('long-'.repeat(25));
    const script = `const { lockDirectory } = await import(process.argv[1]);
                    globalThis.unlock = await lockDirectory(process.argv[2], () => {});
                    console.log('locked');
                    process.kill(process.pid, 'SIGSTOP');`;
    const module = builtFile('src/service/platform/database/directory-lock.js');
    const owner = spawn(process.execPath, ['--input-type=module', '-e', script, module, folder], {
      env: { TMPDIR: scratch('') },
    });
    onTestFinished(() => end(owner, 'SIGKILL'));
    await printed(owner, /locked/);
    await expect(lockDirectory(folder, hangUp)).rejects.toThrow('Another Callplan is using');
    await end(owner, 'SIGKILL');
    await (
      await lockDirectory(folder, hangUp)
    )();
  });

  it('refuses a directory whose socket fails in a way that proves nothing', async () => {
    const folder = scratch('in-doubt');
    mkdirSync(folder);
    symlinkSync('lock', join(folder, 'lock'));
    await expect(lockDirectory(folder, hangUp)).rejects.toThrow(/Cannot tell .* ELOOP/);
  });

  it('goes on when its log is on a full disk', () => {
    const script = `const { Log } = await import(process.argv[1]);
                    const log = new Log('info');
                    for (const line of ['one', 'two']) log.info(line);`;
    const args = ['--input-type=module', '-e', script, builtFile('src/service/platform/log.js')];
    const stdio = ['ignore', 'ignore', openSync('/dev/full', 'w')];
    expect(spawnSync(process.execPath, args, { stdio, timeout: 60_000 }).status).toBe(0);
  });
});
