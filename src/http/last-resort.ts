import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import { ClientLeft, Unavailable } from '../platform/errors/unavailable.js';
import { UnstorableText } from '../platform/errors/unstorable-text.js';

/** For errors that no API has worded. Fastify's own handler would show a fault's message. */
export function answerError(
  error: FastifyError,
  request: FastifyRequest,
  reply: FastifyReply,
): FastifyReply {
  reply.header('cache-control', 'no-store').type('application/json');
  if (error instanceof Unavailable) {
    if (!(error instanceof ClientLeft)) request.log.warn({ err: error }, 'request not served');
    return reply.code(503).header('retry-after', error.retryAfter).send({ detail: error.message });
  }
  const status = error instanceof UnstorableText ? 400 : (error.statusCode ?? 500);
  if (status < 500) return reply.code(status).send({ detail: error.message });
  request.log.error({ err: error }, 'request failed');
  return reply.code(500).send({ detail: 'A server error occurred.', request_id: request.id });
}
