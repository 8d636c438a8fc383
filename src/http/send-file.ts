// The answer for a file that never changes: ETag, ranges, HEAD and caching.
import type { ServerResponse } from 'node:http';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { MediaFile } from '../core/media/find-media.js';
import type { Body } from '../core/media/read-media.js';
import { isCached, wantedRange, type ByteRange } from '../platform/http/conditional.js';
import { giveBack, isLent } from '../platform/storage/lent-buffers.js';
import { FileChunks, WRONG_LENGTH } from './file-chunks.js';

type ServedFile = Omit<MediaFile, 'key'>;

export function refuse(reply: FastifyReply, status: number, message: string): FastifyReply {
  return reply.code(status).header('cache-control', 'no-store').type('text/plain').send(message);
}

/** Gives a lent buffer back once the system has its bytes. That of a broken answer is dropped. */
function giveBackWhenSent(response: ServerResponse, body: Buffer): void {
  response.on('finish', () => {
    if (response.writableLength === 0 && !response.destroyed) giveBack(body);
  });
}

function partOf(content: Buffer, { bytes }: ServedFile, range: ByteRange | undefined): Buffer {
  if (content.length !== bytes) throw new Error(WRONG_LENGTH);
  return range ? content.subarray(range.start, range.end + 1) : content;
}

function setCaching(reply: FastifyReply, { caching }: ServedFile, etag: string): FastifyReply {
  reply.header('etag', etag);
  if (caching === 'public')
    return reply.header('cache-control', 'public, max-age=86400, immutable');
  const kept = caching > 0 ? `max-age=${caching}, immutable` : 'no-store';
  return reply.header('cache-control', `private, ${kept}`).header('x-robots-tag', 'noindex');
}

export async function sendFile(
  request: FastifyRequest,
  reply: FastifyReply,
  file: ServedFile,
  read: (range: ByteRange | undefined) => Body | Promise<Body>,
): Promise<void> {
  const { headers, method } = request;
  const etag = `"${file.sha256.slice(0, 32)}"`;
  if (isCached(headers, etag)) return void setCaching(reply, file, etag).code(304).send();
  const range = method === 'GET' ? wantedRange(headers, file.bytes, etag) : undefined;
  if (range === 'unsatisfiable') {
    reply.header('content-range', `bytes */${file.bytes}`);
    return void refuse(reply, 416, 'The range is outside the file.');
  }

  const content = await read(range);
  if (!content) {
    request.log.error('a photo has lost a file: run `shoebox check`');
    return void refuse(reply, 404, 'Not found.');
  }
  const length = range ? range.end - range.start + 1 : file.bytes;
  let body: Buffer | FileChunks | undefined;
  if (Buffer.isBuffer(content)) body = partOf(content, file, range);
  else if (method === 'GET') body = await new FileChunks(content, length).readAhead();
  else content.destroy();
  if (range)
    reply.code(206).header('content-range', `bytes ${range.start}-${range.end}/${file.bytes}`);
  setCaching(reply, file, etag)
    .header('content-type', file.contentType)
    .header('content-length', length)
    .header('accept-ranges', 'bytes')
    .header('cross-origin-resource-policy', 'cross-origin');
  if (body instanceof FileChunks) return body.sendAs(reply);
  if (body && isLent(body)) giveBackWhenSent(reply.raw, body);
  reply.send(method === 'GET' ? body : undefined);
}
