import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import Papa from 'papaparse';

/** Runs the built command in a folder of its own. Each file is given as the flag of its name. */
export async function runOn(files: Record<string, string>, line: string) {
  const folder = mkdtempSync(join(tmpdir(), 'callplan-'));
  const flags = Object.entries(files).flatMap(([kind, content]) => {
    writeFileSync(join(folder, `${kind}.csv`), content);
    return [`--${kind}`, `${kind}.csv`];
  });
  const words = [resolve('dist/src/main.js'), ...line.split(' '), ...flags];
  const { status, stdout, stderr } = await new Promise((done) => {
    execFile(process.execPath, words, { cwd: folder }, (error, stdout, stderr) =>
      done({ status: error?.code ?? 0, stdout, stderr }),
    );
  });
  const hasJson = status === 0 && words.includes('out.json');
  const json = hasJson && JSON.parse(readFileSync(join(folder, 'out.json'), 'utf8'));
  rmSync(folder, { recursive: true });
  const list = Papa.parse(stdout, { header: true, skipEmptyLines: true }).data;
  return { status, stderr, json, list, ids: list.map(({ id }) => id).sort() };
}
