import { createHash, randomBytes, scryptSync } from 'node:crypto';
import { link, mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, isAbsolute, join } from 'node:path';
import { InputError } from '../engine/input-error.js';
import { explainFileError } from '../files/file-errors.js';
import { OWNER_ONLY } from '../files/owner-only.js';
import type { ByteSource } from '../files/source.js';

const VARIABLE = 'CALLPLAN_ID_SECRET';
const SECRET_BYTES = 32;
const SHORTEST = 16;

const codeOf = (error: unknown): unknown => error instanceof Error && 'code' in error && error.code;

function checked(secret: string, place: string, cure: string): string {
  if (secret.length >= SHORTEST) return secret;
  throw new InputError(`${place} has under ${SHORTEST} characters, and could be guessed. ${cure}`);
}

/** Undefined for an account with no home, as in some containers. */
function secretPath(): string | undefined {
  const { XDG_CONFIG_HOME, APPDATA } = process.env;
  try {
    const folders = [XDG_CONFIG_HOME, APPDATA].filter((folder) => folder && isAbsolute(folder));
    const folder = folders.at(0) ?? join(homedir(), '.config');
    return isAbsolute(folder) ? join(folder, 'callplan', 'id-secret') : undefined;
  } catch {
    return undefined;
  }
}

/** A secret that is there but cannot be read is an error, since another would change every id. */
async function readSecret(path: string): Promise<string | undefined> {
  const text = await readFile(path, 'utf8').catch((error: unknown) => {
    if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return undefined;
    throw explainFileError(error, path, 'read');
  });
  const cure = 'Put back the secret that it held, or delete it to get new ids.';
  return text === undefined ? text : checked(text.trim(), path, cure);
}

/** A link appears whole and replaces nothing, so runs that start together end up with one secret. */
async function makeSecret(path: string): Promise<string | undefined> {
  const secret = randomBytes(SECRET_BYTES).toString('base64url');
  const draft = `${path}.${process.pid}`;
  try {
    await mkdir(dirname(path), { recursive: true, mode: OWNER_ONLY.folder });
    try {
      await writeFile(draft, `${secret}\n`, { mode: OWNER_ONLY.file, flush: true });
      await link(draft, path);
    } finally {
      await rm(draft, { force: true });
    }
  } catch (error) {
    if (!codeOf(error)) throw error;
    return readSecret(path);
  }
  console.error(`Made a secret for opaque ids in ${path}. Keep it, and the ids stay the same.`);
  return secret;
}

/** Whoever has the whole register has its phones already. scrypt slows guesses at a very small one. */
async function secretFrom(register: ByteSource): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of register.open() as AsyncIterable<Buffer>) hash.update(chunk);
  console.error(
    `Warning: there is no folder in which to keep a secret, so the opaque ids change whenever ${register.name} does. Set ${VARIABLE} to keep them.`,
  );
  return scryptSync(hash.digest(), VARIABLE, SECRET_BYTES).toString('base64url');
}

/** The key of the opaque ids of a register that has only phones: given, kept, or made now. */
export async function idSecretFor(register: ByteSource): Promise<string> {
  const given = process.env[VARIABLE]?.trim();
  if (given) return checked(given, VARIABLE, 'Use a long random one, or unset it.');
  const path = secretPath();
  const kept = path && ((await readSecret(path)) ?? (await makeSecret(path)));
  return kept ?? secretFrom(register);
}
