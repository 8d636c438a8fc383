// By hand, because @fastify/cors answers every OPTIONS request itself, and REST has its own answer.
import type { FastifyInstance } from 'fastify';
import type { Config } from '../platform/config/config.js';

const EXPOSED = 'Content-Disposition, ETag, Location, Retry-After, X-CSRFToken, X-Request-Id';

/** Call it before adding routes. With no origins listed it adds no work to a request. */
export function allowListedOrigins(app: FastifyInstance, { corsOrigins }: Config): void {
  if (corsOrigins.length === 0) return;

  app.addHook('onRequest', ({ headers, method }, reply, done) => {
    // Set on the raw response, so that a stream which takes it over keeps them.
    reply.raw.setHeader('vary', 'Origin');
    if (!headers.origin || !corsOrigins.includes(headers.origin)) return done();
    reply.raw.setHeader('access-control-allow-origin', headers.origin);
    reply.raw.setHeader('access-control-allow-credentials', 'true');
    reply.raw.setHeader('access-control-expose-headers', EXPOSED);
    if (method !== 'OPTIONS' || !headers['access-control-request-method']) return done();
    void reply
      .code(204)
      .header('access-control-allow-methods', 'GET, HEAD, POST, PUT, PATCH, DELETE')
      .header('access-control-allow-headers', headers['access-control-request-headers'] ?? '')
      .header('access-control-max-age', '7200')
      .send();
  });

  app.addHook('onSend', (_request, reply, payload, done) => {
    const vary = String(reply.getHeader('vary'));
    if (!/\borigin\b/i.test(vary)) void reply.header('vary', `${vary}, Origin`);
    done(null, payload);
  });
}
