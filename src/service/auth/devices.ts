import { createHmac } from 'node:crypto';
import { parse } from 'cookie';
import type { Request, Response } from 'express';
import { digest, newSecret } from '../access/secrets.js';
import { DAY_MS } from '../platform/clock.js';
import type { Config } from '../platform/config.js';
import { cookieOptions } from './cookie.js';

/*
 * Device cookies, as OWASP describes them against online guessing. A token
 * shows that its holder once knew an account's password, and lets nobody in. It is signed with the
 * password's salted hash, so a new password ends every token.
 */

const DEVICE_COOKIE = 'callplan_device';
/** Staff share phones, so the cookie has a token for each of the latest users. */
const MOST_TOKENS = 10;
const LIFE_MS = 365 * DAY_MS;

function signed(nonce: string, passwordHash: string): string {
  return `${nonce}.${createHmac('sha256', passwordHash).update(nonce).digest('hex')}`;
}

export function newDeviceToken(passwordHash: string): string {
  return signed(digest(newSecret()), passwordHash);
}

export function deviceTokensOf(request: Request): string[] {
  const cookie = parse(request.get('Cookie') ?? '')[DEVICE_COOKIE] ?? '';
  return cookie.match(/[\da-f]{64}\.[\da-f]{64}/g)?.slice(0, MOST_TOKENS) ?? [];
}

export function tokenFor(passwordHash: string, tokens: readonly string[]): string | undefined {
  // Digests are compared, so that the time taken says nothing of the right signature.
  return tokens.find(
    (token) => digest(token) === digest(signed(token.split('.')[0], passwordHash)),
  );
}

export function rememberDevice(response: Response, token: string, config: Config): void {
  const tokens = [...new Set([token, ...deviceTokensOf(response.req)])].slice(0, MOST_TOKENS);
  const options = { ...cookieOptions(response.req, config), maxAge: LIFE_MS };
  response.cookie(DEVICE_COOKIE, tokens.join('-'), options);
}
