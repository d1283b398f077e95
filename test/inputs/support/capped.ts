import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import { builtFile } from '../../../src/service/platform/built-file.js';

export const MAIN = builtFile('src/main.js');
export const PATIENCE_MS = 600_000;
const REPORTER = resolve('test/inputs/support/report-peak.cjs');
const PEAK = /^peak (\d+)\n/m;

/** Options for Node that cap the heap, and report the peak of all memory. */
export const cappedAt = (megabytes: number) =>
  `--max-old-space-size=${megabytes} --require ${JSON.stringify(REPORTER)}`;

export const peakMegabytesIn = (log: string) => Number(PEAK.exec(log)?.[1]) / 1e6;

/** Runs the built command under a cap on its heap and its time. */
export async function runCapped(megabytes: number, args: string[], timeout = 60_000) {
  const env = { NODE_OPTIONS: cappedAt(megabytes) };
  const child = spawn(process.execPath, [MAIN, ...args], { env, timeout, killSignal: 'SIGKILL' });
  const [stdout, log, [code]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, 'exit'),
  ]);
  return { code, stdout, stderr: log.replace(PEAK, ''), peak: peakMegabytesIn(log) };
}
