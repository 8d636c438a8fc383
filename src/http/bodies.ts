import type { IncomingHttpHeaders } from 'node:http';
import type { FastifyInstance } from 'fastify';
import { holdBody } from '../core/limits/bodies.js';
import type { Config } from '../platform/config/config.js';
import { clientOf } from './client.js';

/** A form is mostly files, which go to disk. So an address can have three times as many under way. */
const FORM_SHARE = 1 / 3;

/** What the body may come to take in memory. Only files can pass the limit. */
function bytesOf({ maxBodyBytes }: Config, headers: IncomingHttpHeaders): number {
  const length = headers['transfer-encoding'] ? Infinity : Number(headers['content-length'] ?? 0);
  const isForm = headers['content-type']?.startsWith('multipart/form-data');
  return Math.floor(Math.min(length, maxBodyBytes) * (isForm ? FORM_SHARE : 1));
}

/** Refuses a large body before it is read, where its sender has too many under way. */
export function boundBodies(app: FastifyInstance, config: Config): void {
  app.addHook('onRequest', (request, reply, done) => {
    const bytes = bytesOf(config, request.headers);
    const release = bytes > 0 && holdBody(config, clientOf(request).address, bytes);
    if (release) reply.raw.once('close', release);
    done();
  });
}
