import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Papa from 'papaparse';
import { onTestFinished } from 'vitest';

const MAIN = join(import.meta.dirname, '../../dist/src/main.js');

/** Runs a command on a register and a history, in a folder of its own. */
export function commandOn(people: string, history: string, ...args: string[]) {
  const cwd = mkdtempSync(join(tmpdir(), 'callplan-'));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  writeFileSync(join(cwd, 'people.csv'), people);
  writeFileSync(join(cwd, 'history.csv'), history);
  const files = ['--beneficiaries', 'people.csv', '--history', 'history.csv'];
  const ran = spawnSync(process.execPath, [MAIN, ...args, ...files], { cwd, encoding: 'utf8' });
  const rows = Papa.parse(ran.stdout, { header: true, skipEmptyLines: true }).data;
  const read = (name: string) => readFileSync(join(cwd, name), 'utf8');
  return { ...ran, ids: rows.map(({ id }) => id).sort(), read };
}
