import { constants } from 'node:fs';
import { access, open, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { isatty } from 'node:tty';
import { InputError } from '../engine/input-error.js';
import { newDraftIn, sweepDrafts } from './drafts.js';
import { explainFileError } from './file-errors.js';
import { closeToOthersIfFile, OWNER_ONLY } from './owner-only.js';
import { printableLines } from './printable.js';
import { syncFolder } from './sync-to-disk.js';

export interface OutputFile {
  readonly path: string;
  readonly content: string | Uint8Array | Iterable<string> | AsyncIterable<Uint8Array>;
}

interface Target {
  /** With links followed, so that a link is written through and not replaced. */
  readonly real: string;
  /** A pipe or a device, such as /dev/stdout, which cannot be swapped for a finished copy. */
  readonly direct: boolean;
}

async function attempt<T>(path: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw explainFileError(error, path, 'write');
  }
}

function targetOf(path: string): Promise<Target> {
  return attempt(path, async () => {
    const existing = await stat(path).catch(() => undefined);
    if (path === '' || /[/\\]$/.test(path) || existing?.isDirectory()) {
      throw new InputError(`Cannot write "${path}": it is a folder. Name a file in it.`);
    }
    if (existing) await access(path, constants.W_OK);
    const direct =
      existing !== undefined && (!existing.isFile() || /^\/dev\/(?:std|fd)/.test(path));
    if (direct) return { real: path, direct };
    const real = existing
      ? await realpath(path)
      : join(await realpath(dirname(path)), basename(path));
    return { real, direct };
  });
}

/** Refuses, before any long work, paths that cannot be written or that would overwrite an input. */
export async function checkWritable(
  paths: readonly (string | undefined)[],
  inputs: readonly (string | undefined)[] = [],
): Promise<void> {
  const taken = new Map<string, string>();
  for (const input of inputs) {
    if (input !== undefined) taken.set(await realpath(input).catch(() => input), 'an input');
  }
  for (const path of paths) {
    if (path === undefined) continue;
    const target = await targetOf(path);
    if (target.direct) continue;
    const use = taken.get(target.real);
    if (use) throw new InputError(`Cannot write ${path}: it is also ${use}. Choose another name.`);
    taken.set(target.real, 'another output');
    // Permissions do not tell the whole story, as on a read-only disk.
    const draft = newDraftIn(dirname(target.real));
    await attempt(path, () => writeFile(draft, ''));
    await rm(draft);
  }
}

async function writeDirect({ path, content }: OutputFile): Promise<void> {
  const output = await open(path, 'a');
  try {
    closeToOthersIfFile(output.fd);
    const shown = isatty(output.fd) && printableLines(await text(Readable.from(content)));
    await writeFile(output, shown || content);
  } finally {
    await output.close();
  }
}

/**
 * Writes every file in full beside its place, and only then moves them all in. Each is for its
 * owner alone, whatever the permissions were of a file that it replaces.
 */
export async function writeAll(files: readonly OutputFile[]): Promise<void> {
  const plans = await Promise.all(
    files.map(async (file) => {
      const target = await targetOf(file.path);
      return { ...file, ...target, draft: newDraftIn(dirname(target.real)) };
    }),
  );
  const drafted = plans.filter(({ direct }) => !direct);
  const folders = new Set(drafted.map(({ real }) => dirname(real)));
  for (const folder of folders) await sweepDrafts(folder);
  try {
    for (const { path, draft, content } of drafted) {
      await attempt(path, () => writeFile(draft, content, { mode: OWNER_ONLY.file, flush: true }));
    }
    for (const { path, content } of plans.filter(({ direct }) => direct)) {
      await attempt(path, () => writeDirect({ path, content }));
    }
    for (const { path, draft, real } of drafted) await attempt(path, () => rename(draft, real));
    for (const folder of folders) syncFolder(folder);
  } finally {
    await Promise.all(drafted.map(({ draft }) => rm(draft, { force: true })));
  }
}
