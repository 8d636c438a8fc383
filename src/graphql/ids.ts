import { BadArgument } from '../core/errors.js';

/** The same form as the Relay plugin gives the `id` of a node. */
export function globalId(type: string, id: number): string {
  return btoa(`${type}:${id}`);
}

export function parseGlobalId(id: string): { type: string; id: number } {
  const [, type, digits] = /^(\w+):(\d+)$/.exec(Buffer.from(id, 'base64').toString()) ?? [];
  if (!type) throw new BadArgument('Invalid id.');
  return { type, id: Number(digits) };
}

/** Reads an argument that names its type: a global id, or the REST id, as in "42". */
export function databaseId(type: string, id: string): number {
  if (/^\d+$/.test(id)) return Number(id);
  const parsed = parseGlobalId(id);
  if (parsed.type !== type) throw new BadArgument(`Invalid id: it is not the id of a ${type}.`);
  return parsed.id;
}
