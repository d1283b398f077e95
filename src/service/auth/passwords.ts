import { hash, verify } from '@node-rs/argon2';
import { newSecret } from '../access/secrets.js';
import { invalid } from '../platform/http/problem.js';

let decoy: Promise<string> | undefined;

/** Argon2id with the library's defaults: 19 MiB, two passes. It runs off the event loop. */
function hashOf(password: string): Promise<string> {
  return hash(password.normalize('NFKC'));
}

/** `field` is what the refusal calls it. The list is loaded only when a password is being set. */
export async function refuseCommon(password: string, field: string): Promise<void> {
  const { dictionary } = await import('@zxcvbn-ts/language-common');
  if (dictionary['passwords-common'].includes(password.normalize('NFKC').trim().toLowerCase())) {
    throw invalid(field, 'is among the most common passwords. Choose another, such as a few words');
  }
}

/** For a password that is being set. One that is in use already works, however common. */
export async function hashPassword(password: string): Promise<string> {
  await refuseCommon(password, 'password');
  return hashOf(password);
}

/** Takes as long without a hash as with one, so that timing does not show who has an account. */
export async function isPassword(password: string, known: string | undefined): Promise<boolean> {
  decoy ??= hashOf(newSecret());
  return verify(known ?? (await decoy), password.normalize('NFKC'));
}
