import { hash } from 'node:crypto';
import { Readable } from 'node:stream';
import type { FastifyReply } from 'fastify';
import { isCached } from '../../platform/http/conditional.js';
import { discardRest } from '../../platform/http/discard-rest.js';
import { hasBody } from './incoming.js';
import { JSON_TYPE } from './negotiation.js';
import type { Answer, LargeContent } from './view.js';

/** HTTP needs no length on a 204 or a 304, but Django gives one, and old clients wait without it. */
function sendNothing(reply: FastifyReply): FastifyReply {
  return reply.header('content-length', 0).send();
}

function sendBytes(reply: FastifyReply, bytes: Buffer | LargeContent): FastifyReply {
  const { method, headers, raw } = reply.request;
  const isInMemory = Buffer.isBuffer(bytes);
  if (reply.statusCode === 200 && (method === 'GET' || method === 'HEAD')) {
    const etag = `"${isInMemory ? hash('sha1', bytes, 'base64url') : bytes.digest}"`;
    // Answers depend on who asks, and change at any time: a cache must ask again.
    reply.header('etag', etag).header('cache-control', 'private, no-cache');
    if (isCached(headers, etag)) {
      return sendNothing(reply.code(304).removeHeader('content-type'));
    }
  }
  const isStillSending = !raw.complete && hasBody(raw);
  if (isInMemory && !isStillSending) return reply.send(bytes);
  async function* chunks(): AsyncGenerator<Buffer> {
    yield* Buffer.isBuffer(bytes) ? [bytes] : bytes.read();
    // The whole answer has left, but the connection closes only once the client is done sending.
    if (isStillSending) await discardRest(raw);
  }
  reply.header('content-length', bytes.length);
  return sendStream(reply, Readable.from(chunks(), { objectMode: false }));
}

function sendStream(reply: FastifyReply, stream: Readable): FastifyReply {
  if (reply.request.method !== 'HEAD') return reply.send(stream);
  // Node would read it all, only to drop it.
  stream.destroy();
  return reply.send(Readable.from([]));
}

export function respond(reply: FastifyReply, answer: Answer, indent = 0): FastifyReply {
  reply.code(answer.status ?? 200).header('x-content-type-options', 'nosniff');
  if ('content' in answer) {
    const { content, headers } = answer;
    reply.headers(headers);
    if (content instanceof Readable) return sendStream(reply, content);
    return sendBytes(reply, typeof content === 'string' ? Buffer.from(content) : content);
  }
  if (answer.data === undefined) return sendNothing(reply);
  reply.header('content-type', JSON_TYPE);
  return sendBytes(reply, Buffer.from(JSON.stringify(answer.data, null, indent)));
}

export function redirect(status: 301 | 302, location: string): Answer {
  return { status, headers: { location, 'content-type': 'text/html; charset=utf-8' }, content: '' };
}
