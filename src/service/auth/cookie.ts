import { parse } from 'cookie';
import type { CookieOptions, Request } from 'express';
import type { Config } from '../platform/config.js';
import { API_PREFIX } from '../platform/http/openapi.js';
import { forbidden } from '../platform/http/problem.js';

export const SESSION_COOKIE = 'callplan_session';

export function cookieOptions(request: Request, { publicOrigin }: Config): CookieOptions {
  const secure = request.secure || publicOrigin?.startsWith('https:');
  return { httpOnly: true, sameSite: 'strict', secure, path: `/${API_PREFIX}` };
}

/** SameSite alone would trust a sibling subdomain, or another port of the same host. */
function isFromOurPage(request: Request, { publicOrigin }: Config): boolean {
  const site = request.get('Sec-Fetch-Site');
  if (site !== undefined) return site === 'same-origin' || site === 'none';
  const origin = request.get('Origin');
  if (origin === undefined) return request.method === 'GET' || request.method === 'HEAD';
  return origin === publicOrigin || origin === `${request.protocol}://${request.host}`;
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
