import { createHash, randomBytes } from 'node:crypto';

const SECRET_BYTES = 32;

export function newSecret(prefix = ''): string {
  return prefix + randomBytes(SECRET_BYTES).toString('base64url');
}

/** Tokens are random and long, so a quick hash is as safe as a slow one. */
export function digest(secret: string): string {
  return createHash('sha256').update(secret).digest('hex');
}
