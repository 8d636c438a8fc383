import type { IncomingHttpHeaders, ServerResponse } from 'node:http';
import { parse, serialize } from 'cookie';
import { hashSecret } from '../core/accounts/tokens.js';

/** The longest that browsers keep a cookie. The server decides when the session ends. */
const LIFE_SECONDS = 400 * 24 * 3600;

/** Derived from the session, so a cookie planted by a sibling domain is of no use. */
function csrfTokenOf(token: string): string {
  return hashSecret(`csrf ${token}`);
}

export interface CookieSession {
  token: string;
  repeatsCsrfToken: boolean;
}

export function readCookieSession(headers: IncomingHttpHeaders): CookieSession | null {
  if (!headers.cookie) return null;
  const { sessionid: token, csrftoken } = parse(headers.cookie);
  if (!token) return null;
  const repeated = headers['x-csrftoken'];
  return { token, repeatsCsrfToken: repeated === csrftoken && repeated === csrfTokenOf(token) };
}

/** A null token clears both cookies. */
export function writeCookieSession(
  response: ServerResponse,
  token: string | null,
  secure: boolean,
): void {
  const options = { path: '/', sameSite: 'lax', secure, maxAge: token ? LIFE_SECONDS : 0 } as const;
  response.setHeader('set-cookie', [
    serialize('sessionid', token ?? '', { ...options, httpOnly: true }),
    serialize('csrftoken', token ? csrfTokenOf(token) : '', options),
  ]);
  // A page on a listed origin cannot read our cookies, so it learns the token here.
  if (token) response.setHeader('x-csrftoken', csrfTokenOf(token));
}
