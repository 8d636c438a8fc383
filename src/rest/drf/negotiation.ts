import { detailError, notFound } from './errors.js';
import { pythonInt } from './query.js';

export const JSON_TYPE = 'application/json';
export const FORM_TYPE = 'application/x-www-form-urlencoded';
export const MULTIPART_TYPE = 'multipart/form-data';
export const PARSED_TYPES = [JSON_TYPE, FORM_TYPE, MULTIPART_TYPE];

/** Whether a header's media type, which may hold wildcards and parameters, covers `type`. */
export function covers(range: string, type: string): boolean {
  const [main, sub, extra] = (range.split(';', 1)[0] ?? '').trim().toLowerCase().split('/');
  const [wantedMain, wantedSub] = type.split('/');
  return !extra && (main === '*' || main === wantedMain) && (sub === '*' || sub === wantedSub);
}

export function parameterOf(mediaType: string, name: string): string | undefined {
  const parameters = mediaType.split(';').map((part) => part.split('='));
  const found = parameters.findLast(([key]) => key?.trim().toLowerCase() === name);
  return found?.slice(1).join('=').trim().replaceAll('"', '');
}

const MAX_INDENT = 8;

/** Refuses a client that takes no JSON. Returns the indent that it asks for, as DRF allows. */
export function negotiate(accept = '*/*', format?: string, ownType = JSON_TYPE): number {
  if (format && format !== 'json') throw notFound();
  if (accept === '*/*' || accept === JSON_TYPE) return 0;
  const ranges = accept.split(',');
  const chosen = ranges.filter((range) => covers(range, JSON_TYPE) || covers(range, ownType));
  // A browser gets the JSON too.
  if (chosen.length === 0 && !/\btext\/html\b/i.test(accept)) {
    throw detailError(406, 'Could not satisfy the request Accept header.');
  }
  const indents = chosen.map((range) => Number(pythonInt(parameterOf(range, 'indent'))));
  return Math.min(Math.max(0, ...indents), MAX_INDENT);
}
