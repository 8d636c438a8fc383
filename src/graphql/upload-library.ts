// graphql-upload-minimal, with two faults mended. It follows a path such as
// "variables.toString.call" into JavaScript's built-in objects, and lets a request overwrite them.
// And it stalls at a file that nobody reads: one that repeats a name, or that the map puts nowhere.
import type { IncomingMessage, ServerResponse } from 'node:http';
import { createRequire } from 'node:module';
import type { Readable, Writable } from 'node:stream';

export interface PlacedFile {
  promise: Promise<{ filename?: string; createReadStream: () => Readable }>;
}

const filesOf = new WeakMap<object, Set<PlacedFile>>();

const opened = new WeakSet<Readable>();

/** Call it as soon as the operations have come: a file that nobody is waiting for is dropped. */
export async function openFile({ promise }: PlacedFile): Promise<[Readable, name: string | null]> {
  const { createReadStream, filename = null } = await promise;
  const file = createReadStream();
  opened.add(file);
  return [file, filename];
}

export function placedFiles(operations: object): Iterable<PlacedFile> {
  return filesOf.get(operations) ?? [];
}

function isPlainJson(value: unknown): value is Record<string, unknown> {
  return (
    Array.isArray(value) ||
    (value instanceof Object && Object.getPrototypeOf(value) === Object.prototype)
  );
}

/** Goes only through what the request's own variables hold, to a place that is null or missing. */
function placeFile(operations: object, path: string, file: PlacedFile): void {
  const keys = path.split('.');
  const last = keys.pop() ?? '';
  const parent = keys.reduce<unknown>(
    (value, key) => (isPlainJson(value) && Object.hasOwn(value, key) ? value[key] : undefined),
    operations,
  );
  if (keys[0] !== 'variables' || !isPlainJson(parent)) throw new Error('No such place.');
  const isFree = last in parent ? parent[last] === null : !Array.isArray(parent);
  if (!isFree) throw new Error('The place is taken.');
  parent[last] = file;
  filesOf.set(operations, (filesOf.get(operations) ?? new Set<PlacedFile>()).add(file));
}

const require = createRequire(createRequire(import.meta.url).resolve('graphql-upload-minimal'));
require('./object-utils.js').deepSet = placeFile;

const parse: (
  request: object,
  response: ServerResponse,
  limits: Limits,
) => Promise<object> = require('./processRequest.js');

interface Limits {
  maxFieldSize: number;
  maxFiles: number;
}

export function processRequest(
  request: IncomingMessage,
  response: ServerResponse,
  limits: Limits,
): Promise<object> {
  const source = {
    headers: request.headers,
    once: request.once.bind(request),
    resume: request.resume.bind(request),
    unpipe: request.unpipe.bind(request),
    get readableEnded() {
      return request.readableEnded;
    },
    pipe(parser: Writable) {
      parser.on('file', (_name: string, file: Readable) =>
        setImmediate(() => opened.has(file) || file.resume()),
      );
      request.pipe(parser);
    },
  };
  return parse(source, response, limits);
}
