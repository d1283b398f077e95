import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { builtFile } from '../../../src/service/platform/built-file.js';

export const MAIN = builtFile('src/main.js');

/** Runs a command against an installation, to its end. */
export function callplan({ dataDir, variables }, ...args: string[]) {
  const command = [MAIN, ...args, '--data-dir', dataDir];
  return new Promise<{ code; stdout: string; stderr: string }>((resolve) => {
    execFile(process.execPath, command, { env: variables }, (error, stdout, stderr) =>
      resolve({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
  });
}

/** Gives paths in a folder that is deleted after the suite. */
export function useScratch(): (name: string) => string {
  const folder = mkdtempSync(join(tmpdir(), 'callplan-scratch-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return (name) => join(folder, name);
}

/** A backup with another header, and the checksum that goes with it. */
export function withHeader(backup: Buffer, change: (header) => object): Buffer {
  const end = backup.indexOf('\n');
  const header = JSON.parse(backup.subarray(0, end).toString());
  const content = Buffer.concat([
    Buffer.from(JSON.stringify({ ...header, ...change(header) })),
    backup.subarray(end, -64),
  ]);
  return Buffer.concat([content, Buffer.from(createHash('sha256').update(content).digest('hex'))]);
}

export function digestOfFolder(folder: string): string {
  const hash = createHash('sha256');
  for (const entry of readdirSync(folder, { recursive: true, withFileTypes: true })) {
    hash.update(entry.name);
    if (entry.isFile()) hash.update(readFileSync(join(entry.parentPath, entry.name)));
  }
  return hash.digest('hex');
}
