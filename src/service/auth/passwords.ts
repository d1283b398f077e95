import { hash, verify } from '@node-rs/argon2';
import { newSecret } from '../access/secrets.js';

let decoy: Promise<string> | undefined;

/** Argon2id with the library's defaults: 19 MiB, two passes. It runs off the event loop. */
export function hashPassword(password: string): Promise<string> {
  return hash(password.normalize('NFKC'));
}

/** Takes as long without a hash as with one, so that timing does not show who has an account. */
export async function isPassword(password: string, known: string | undefined): Promise<boolean> {
  decoy ??= hashPassword(newSecret());
  return verify(known ?? (await decoy), password.normalize('NFKC'));
}
