import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import Papa from 'papaparse';
import { onTestFinished } from 'vitest';

/** Runs the built command in a folder of its own. Each file is given as the flag of its name. */
export function runOn(files: Record<string, string>, line: string | string[]) {
  const cwd = mkdtempSync(join(tmpdir(), 'callplan-'));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  const flags = Object.entries(files).flatMap(([kind, content]) => {
    writeFileSync(join(cwd, `${kind}.csv`), content);
    return [`--${kind}`, `${kind}.csv`];
  });
  const words = [
    resolve('dist/src/main.js'),
    ...(Array.isArray(line) ? line : line.split(' ')),
    ...flags,
  ];
  const { status, stdout, stderr } = spawnSync(process.execPath, words, { cwd, encoding: 'utf8' });
  const read = (name: string) => readFileSync(join(cwd, name), 'utf8');
  const json = status === 0 && words.includes('out.json') && JSON.parse(read('out.json'));
  const list = Papa.parse(stdout, { header: true, skipEmptyLines: true }).data;
  return { status, stdout, stderr, read, json, list, ids: list.map(({ id }) => id).sort() };
}
