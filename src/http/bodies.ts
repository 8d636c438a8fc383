import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import type { FastifyInstance } from 'fastify';
import { holdBody } from '../core/limits/bodies.js';
import type { Config } from '../platform/config/config.js';
import { clientOf } from './client.js';
import { JoiningMessage } from './small-pieces.js';

/** A form is mostly files, which go to disk. So an address can have three times as many under way. */
const FORM_SHARE = 1 / 3;

function isForm(headers: IncomingHttpHeaders): boolean {
  return headers['content-type']?.startsWith('multipart/form-data') ?? false;
}

/** What the body may come to take in memory. Only files can pass the limit. */
function bytesOf({ maxBodyBytes }: Config, request: IncomingMessage): number {
  const { headers } = request;
  const chunked = request.complete ? request.readableLength : Infinity;
  const length = headers['transfer-encoding'] ? chunked : Number(headers['content-length'] ?? 0);
  return Math.floor(Math.min(length, maxBodyBytes) * (isForm(headers) ? FORM_SHARE : 1));
}

/** Refuses a large body before it is read, where its sender has too many under way. */
export function boundBodies(app: FastifyInstance, config: Config): void {
  // A chunked body tells no length, and all but forms are mostly small. So its start is waited for.
  app.addHook('onRequest', ({ raw, headers }, _reply, done) => {
    const mayBeSmall = headers['transfer-encoding'] !== undefined && !isForm(headers);
    if (mayBeSmall && raw instanceof JoiningMessage) raw.whenEndedOrLarge(done);
    else done();
  });
  app.addHook('onRequest', (request, reply, done) => {
    const bytes = bytesOf(config, request.raw);
    const release = bytes > 0 && holdBody(config, clientOf(request).address, bytes);
    if (release) reply.raw.once('close', release);
    done();
  });
}
