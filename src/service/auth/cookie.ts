import { parse } from 'cookie';
import type { CookieOptions, Request } from 'express';
import type { Config } from '../platform/config.js';
import { API_PREFIX } from '../platform/http/openapi.js';
import { forbidden } from '../platform/http/problem.js';

export const SESSION_COOKIE = 'callplan_session';

/**
 * Whether the user's own connection has TLS. Anyone's word for it is taken, since a false one only
 * costs its sender their cookie. The browser's Origin shows it behind a proxy that adds no header.
 */
function isOverTls(request: Request): boolean {
  return (
    /^https\b/i.test(request.get('X-Forwarded-Proto') ?? '') ||
    /^[^,]*\bproto="?https/i.test(request.get('Forwarded') ?? '') ||
    /^https:/i.test(request.get('Origin') ?? '')
  );
}

export function cookieOptions(request: Request, { publicOrigin }: Config): CookieOptions {
  const secure = isOverTls(request) || publicOrigin?.startsWith('https:');
  return { httpOnly: true, sameSite: 'strict', secure, path: `/${API_PREFIX}` };
}

/** SameSite alone would trust a sibling subdomain, or another port of the same host. */
function isFromOurPage(request: Request, { publicOrigin }: Config): boolean {
  const site = request.get('Sec-Fetch-Site');
  if (site !== undefined) return site === 'same-origin' || site === 'none';
  const origin = request.get('Origin');
  if (origin === undefined) return request.method === 'GET' || request.method === 'HEAD';
  const own = [publicOrigin, `${request.protocol}://${request.host}`, `https://${request.host}`];
  return own.includes(origin);
}

export function tokenOf(request: Request, config: Config): string | undefined {
  const header = request.get('Authorization');
  if (header !== undefined) return /^Bearer +(\S+)$/i.exec(header)?.[1];
  const token = parse(request.get('Cookie') ?? '')[SESSION_COOKIE];
  if (token !== undefined && !isFromOurPage(request, config)) {
    throw forbidden("The session cookie works only from Callplan's own pages.");
  }
  return token;
}
