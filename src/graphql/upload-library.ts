// graphql-upload-minimal, with one function replaced. Its own follows a path such as
// "variables.toString.call" into JavaScript's built-in objects, and lets a request overwrite them.
import type { IncomingMessage, ServerResponse } from 'node:http';
import { createRequire } from 'node:module';
import type { Readable } from 'node:stream';

export interface PlacedFile {
  promise: Promise<{ filename?: string; createReadStream: () => Readable }>;
}

const filesOf = new WeakMap<object, Set<PlacedFile>>();

export function placedFiles(operations: object): Iterable<PlacedFile> {
  return filesOf.get(operations) ?? [];
}

function isPlainJson(value: unknown): value is Record<string, unknown> {
  return (
    Array.isArray(value) ||
    (value instanceof Object && Object.getPrototypeOf(value) === Object.prototype)
  );
}

/** Goes only through what the request's own JSON holds, to a place that is null or missing. */
function placeFile(operations: object, path: string, file: PlacedFile): void {
  const keys = path.split('.');
  const last = keys.pop() ?? '';
  const parent = keys.reduce<unknown>(
    (value, key) => (isPlainJson(value) && Object.hasOwn(value, key) ? value[key] : undefined),
    operations,
  );
  if (!isPlainJson(parent)) throw new Error('No such place.');
  const isFree = last in parent ? parent[last] === null : !Array.isArray(parent);
  if (!isFree) throw new Error('The place is taken.');
  parent[last] = file;
  filesOf.set(operations, (filesOf.get(operations) ?? new Set<PlacedFile>()).add(file));
}

const require = createRequire(createRequire(import.meta.url).resolve('graphql-upload-minimal'));
require('./object-utils.js').deepSet = placeFile;

export const processRequest: (
  request: IncomingMessage,
  response: ServerResponse,
  limits: { maxFieldSize: number; maxFiles: number },
) => Promise<object> = require('./processRequest.js');
