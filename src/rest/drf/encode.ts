import type { FastifyReply } from 'fastify';
import { AnswerCopy } from './large-answers/answer-copy.js';
import { reserveMemory, SMALL_ANSWER_BYTES } from './large-answers/memory.js';
import { writeInSlices } from './large-answers/write-in-slices.js';
import { JSON_TYPE } from './negotiation.js';
import type { Answer, Call, LargeContent } from './view.js';

const JSON_HEADERS = { 'content-type': JSON_TYPE };

/** For a slice, and for the part of the copy that is in memory. */
const WORKING_BYTES = 2 * SMALL_ANSWER_BYTES;

/** Calls `cleanUp` once, when the answer has been sent or its client has gone. */
function whenOver({ raw: response, request: { socket } }: FastifyReply, cleanUp: () => void): void {
  if (socket.destroyed) return cleanUp();
  response.once('close', cleanUp);
}

function heldInMemory({ ctx }: Call, reply: FastifyReply, bytes: Buffer): Buffer {
  if (bytes.length > SMALL_ANSWER_BYTES) whenOver(reply, reserveMemory(ctx, bytes.length));
  return bytes;
}

function withSlicedLists(
  { ctx, slicedLists }: Call,
  reply: FastifyReply,
  json: string,
  indent: number,
): Promise<LargeContent> {
  const parts = slicedLists.partsOf(json, indent);
  const release = reserveMemory(ctx, Buffer.byteLength(json) + WORKING_BYTES);
  const copy = new AnswerCopy(ctx);
  return writeInSlices(ctx, parts, copy).finally(() =>
    whenOver(reply, () => void copy.discard().then(release)),
  );
}

/** Turns an operation's answer into bytes, within the memory that its caller may hold. */
export function encodeAnswer(
  call: Call,
  reply: FastifyReply,
  answer: Answer,
  indent: number,
): Answer | Promise<Answer> {
  if ('content' in answer) {
    if (Buffer.isBuffer(answer.content)) heldInMemory(call, reply, answer.content);
    return answer;
  }
  const { status, data } = answer;
  if (data === undefined) return answer;
  const json = JSON.stringify(data, null, indent);
  const withContent = (content: Buffer | LargeContent): Answer => ({
    status,
    headers: JSON_HEADERS,
    content,
  });
  return call.slicedLists.isEmpty
    ? withContent(heldInMemory(call, reply, Buffer.from(json)))
    : withSlicedLists(call, reply, json, indent).then(withContent);
}
