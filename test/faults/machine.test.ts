import { spawnSync } from 'node:child_process';
import { mkdirSync, openSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { builtFile } from '../../src/service/platform/built-file.js';
import { lockDirectory } from '../../src/service/platform/database/directory-lock.js';
import { useScratch } from '../backup/support/commands.js';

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

  it('goes on when its log is on a full disk', () => {
    const script = `const { Log } = await import(process.argv[1]);
                    const log = new Log('info');
                    for (const line of ['one', 'two']) log.info(line);`;
    const args = ['--input-type=module', '-e', script, builtFile('src/service/platform/log.js')];
    const stdio = ['ignore', 'ignore', openSync('/dev/full', 'w')];
    expect(spawnSync(process.execPath, args, { stdio, timeout: 60_000 }).status).toBe(0);
  });
});
