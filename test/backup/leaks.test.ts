import { execFileSync, spawn, spawnSync } from 'node:child_process';
import {
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, join } from 'node:path';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { backUp, checkBackup, restoreBackup } from '../../src/service/maintenance.js';
import { startStorage } from '../service/support/backends.js';
import { until } from '../service/support/client.js';
import { csv, peopleFile, readyProgram } from '../service/support/files.js';
import { end, printed } from '../service/support/servers.js';
import { useService } from '../service/support/service.js';
import { callplan, MAIN, useScratch } from './support/commands.js';

const scratch = useScratch();
const PASSPHRASE = 'five made-up words, with आशा';

const pathsIn = (folder: string): string[] =>
  readdirSync(folder, { recursive: true }).map((name) => join(folder, name));
const openToOthers = (paths: string[]) => paths.filter((path) => statSync(path).mode & 0o077);

describe('files that hold personal data', () => {
  const t = useService('embedded');

  it('are closed to others in a folder that was open, and in an old database', async () => {
    const { dataDir } = t.storage;
    await readyProgram(t, 3);
    await t.stop();
    execFileSync('chmod', ['-R', 'a+rwX', join(dataDir, 'database')]);
    chmodSync(dataDir, 0o755);
    await t.start();
    await t.admin.delete(`/programs/${await readyProgram(t, 3)}/beneficiaries/B1`);
    await t.admin.post('/backups');
    expect(pathsIn(dataDir).length).toBeGreaterThan(1000);
    expect(openToOthers(pathsIn(dataDir))).toEqual([]);
  });

  it('are closed to others when commands write them, over old files too', async () => {
    const at = (name: string) => join(scratch('outputs'), name);
    mkdirSync(at(''));
    writeFileSync(scratch('people.csv'), peopleFile(5));
    writeFileSync(scratch('history.csv'), csv('id,period,state,action', 'B1,1,0,0', 'B2,1,1,0'));
    for (const old of ['list.csv', 'old.backup']) writeFileSync(at(old), '', { mode: 0o644 });
    const plan = `"$0" "$1" plan --beneficiaries ../people.csv --history ../history.csv --budget 2`;
    const script = `umask 0; ${plan} --out list.csv --indices indices.csv && ${plan} > redirected.csv`;
    execFileSync('/bin/sh', ['-c', script, process.execPath, MAIN], { cwd: at(''), stdio: 'pipe' });
    expect((await callplan(t.storage, 'backup', at('old.backup'))).code).toBe(0);
    expect(readFileSync(at('redirected.csv'), 'utf8')).toContain('Mother');
    expect(pathsIn(at(''))).toHaveLength(4);
    expect(openToOthers(pathsIn(at('')))).toEqual([]);
  });

  it('are not hidden when a backup is killed, and go with the next one', async () => {
    const folder = scratch('killed');
    mkdirSync(folder);
    writeFileSync(scratch('passphrase'), PASSPHRASE);
    // Making the key keeps the draft open for long enough.
    const flags = ['--passphrase-file', scratch('passphrase'), '--data-dir', t.storage.dataDir];
    const child = spawn(process.execPath, [MAIN, 'backup', join(folder, 'a.backup'), ...flags]);
    const drafts = () => readdirSync(folder).join();
    await until(
      async () => (await t.query('SELECT FROM pg_cursors WHERE is_holdable')).length && drafts(),
    );
    await end(child, 'SIGKILL');
    expect(drafts()).toMatch(/^callplan-[\w-]+\.partial$/);
    expect(openToOthers(pathsIn(folder))).toEqual([]);
    await until(
      async () => (await t.query('SELECT FROM pg_cursors WHERE is_holdable')).length === 0,
    );
    await backUp(t.options, join(folder, 'b.backup'));
    expect(drafts()).toBe('b.backup');
  });
});

describe('an erased person', () => {
  const t = useService('embedded');
  const traces = (n: number) => [`Zubaida${n}`, `QX-77${n}`, `415555017${n}`, `Twins${n}`];
  const filesWith = (n: number) =>
    pathsIn(join(t.storage.dataDir, 'database')).filter((path) => {
      const bytes = statSync(path).isFile() && readFileSync(path);
      return bytes && traces(n).some((trace) => bytes.includes(trace));
    });
  let id: string;

  beforeAll(async () => {
    id = await readyProgram(t, 3, { budget: 10 });
    const rows = [1, 2, 3, 4].map((n) => `QX-77${n},Zubaida${n} Khatun,+1415555017${n},North`);
    await t.admin.import(id, 'beneficiaries', csv('id,name,phone,site', ...rows));
    for (const entry of (await t.admin.makeList(id)).entries) {
      await t.admin.report(entry, 'reached', { note: `Twins${entry.beneficiaryId.slice(5)}` });
    }
    await t.service.chores.tidying.run();
    await backUp(t.options, scratch('before.backup'));
  });

  it("has left the embedded database's files when the request is answered", async () => {
    // A table that a crash orphaned, and a journal file that the first release kept for reuse.
    const [table, journal] = ['/base/', '/pg_wal/'].map((part) =>
      filesWith(1).find((path) => path.includes(part)),
    );
    cpSync(table, table.replace(basename(table), '999999'));
    cpSync(journal, journal.replace(/..$/, 'F0'));
    await t.admin.delete(`/programs/${id}/beneficiaries/QX-771`);
    expect(filesWith(1)).toEqual([]);
    expect(filesWith(4)).not.toEqual([]);
  });

  it('leaves them after a restore of a backup that has her', async () => {
    await t.stop();
    await restoreBackup(t.options, await checkBackup(scratch('before.backup')), { replace: true });
    expect(filesWith(1)).toEqual([]);
    await t.start();
    await t.admin.logIn();
  });

  it('leaves them at the next start, if the erasure was cut short or made by the first release', async () => {
    const hers = `person = (SELECT person FROM beneficiary WHERE id = 'QX-772')`;
    await t.query(`DELETE FROM outcome WHERE ${hers}; DELETE FROM beneficiary WHERE ${hers};
                   INSERT INTO erasure (program_id, fingerprint) VALUES ('${id}', 'made up')`);
    await t.stop();
    expect(filesWith(2)).not.toEqual([]);
    await t.start();
    await until(async () => (await t.query('SELECT FROM erasure WHERE NOT scrubbed')).length === 0);
    expect(filesWith(2)).toEqual([]);
    expect((await t.admin.get(`/programs/${id}/beneficiaries/QX-774`)).name).toBe(
      'Zubaida4 Khatun',
    );
  });
});

describe('an encrypted backup', () => {
  const t = useService('embedded');
  const [file, passphraseFile] = [scratch('sealed.backup'), scratch('words.txt')];
  const withPassphrase = ['--passphrase-file', passphraseFile];
  const hasAge = ['age', 'script'].every((name) => !spawnSync(name, ['--version']).error);

  /** Runs a shell command on a terminal, and types the passphrase at each prompt. */
  async function typingAt(prompts: RegExp[], command: string): Promise<string> {
    const terminal = spawn('script', ['-qec', command, '/dev/null']);
    const closed = new Promise((resolve) => terminal.on('close', resolve));
    let shown = '';
    terminal.stdout.on('data', (chunk) => (shown += chunk));
    for (const prompt of prompts) {
      await printed(terminal, prompt);
      terminal.stdin.write(`${PASSPHRASE}\r`);
    }
    expect(await closed, shown).toBe(0);
    return shown;
  }

  beforeAll(async () => {
    await readyProgram(t, 3);
    // As Notepad saves it.
    writeFileSync(passphraseFile, `\ufeff${PASSPHRASE}\r\n`);
  });

  it('is written by the command, and opens only with its passphrase', async () => {
    expect((await callplan(t.storage, 'backup', file, ...withPassphrase)).code).toBe(0);
    const refusal = await callplan(t.storage, 'restore', file, '--check');
    expect([refusal.code, refusal.stderr]).toEqual([
      2,
      expect.stringContaining('--passphrase-file'),
    ]);
    await expect(checkBackup(file, async () => 'another passphrase')).rejects.toThrow(
      'does not open',
    );
    writeFileSync(scratch('short'), readFileSync(file).subarray(0, -1));
    await expect(checkBackup(scratch('short'), async () => PASSPHRASE)).rejects.toThrow(
      'cut short',
    );

    const elsewhere = await startStorage('embedded');
    onTestFinished(() => elsewhere.stop());
    const { stdout, stderr } = await callplan(elsewhere, 'restore', file, ...withPassphrase);
    expect(stdout, stderr).toMatch(/Restored \d+ rows/);
  });

  it('is never plain under the name of one, nor under a short passphrase', async () => {
    writeFileSync(scratch('weak.txt'), 'secret');
    for (const flags of [[], ['--passphrase-file', scratch('weak.txt')]]) {
      expect((await callplan(t.storage, 'backup', scratch('a.age'), ...flags)).code).toBe(2);
    }
    expect(existsSync(scratch('a.age'))).toBe(false);
  });

  it.runIf(hasAge || process.env.CALLPLAN_REQUIRE_SERVERS)(
    'is one that age opens, and the other way round',
    async () => {
      const { name } = await t.admin.post('/backups');
      const download = (passphrase: string) =>
        t.admin.send('post', `/backups/${name}/encrypted`, { passphrase });
      await download('too short').expect(400);
      writeFileSync(scratch('download.age'), (await download(PASSPHRASE).expect(200)).body);
      await typingAt([/passphrase/], `age -d -o ${scratch('opened')} ${scratch('download.age')}`);
      const stored = join(t.storage.dataDir, 'backups', name);
      expect(readFileSync(scratch('opened')).equals(readFileSync(stored))).toBe(true);

      await typingAt([/Enter/, /Confirm/], `age -p -o ${scratch('by-age')} ${stored}`);
      const check = `${process.execPath} ${MAIN} restore --check ${scratch('by-age')}`;
      const shown = await typingAt([/Passphrase/], check);
      expect(shown).toContain('is whole');
      expect(shown).not.toContain('made-up words');
      expect(t.log.join()).not.toContain('made-up words');
    },
  );
});
