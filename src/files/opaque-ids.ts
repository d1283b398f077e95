import { createHmac } from 'node:crypto';

const DIGITS = 16;

/** There are few enough phones to try them all, so only the secret keeps this from being reversed. */
export function opaqueId(secret: string, text: string): string {
  return `P${createHmac('sha256', secret).update(text).digest('hex').slice(0, DIGITS)}`;
}
