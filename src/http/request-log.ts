import type { FastifyInstance } from 'fastify';
import type { Logger } from 'pino';

/** A query can hold a password or a signature, and a confirm link's path is its secret. */
function loggablePath(url: string): string {
  return url.replace(/\?.*/s, '').replace(/(\/confirm\/).+/is, '$1…');
}

/** One line for each answer, and its id in a header for whoever reports a fault. */
export function logRequests(app: FastifyInstance, log: Logger): void {
  app.addHook('onRequest', (request, reply, done) => {
    reply.raw.setHeader('x-request-id', request.id);
    done();
  });
  app.addHook('onResponse', ({ id, method, url, ip }, { statusCode, elapsedTime }, done) => {
    const ms = Math.round(elapsedTime * 10) / 10;
    log.info(
      { requestId: id, method, path: loggablePath(url), status: statusCode, ms, ip },
      'request',
    );
    done();
  });
}
