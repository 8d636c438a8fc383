import type { IncomingMessage } from 'node:http';
import type { Spool } from '../../core/photos/upload.js';
import type { Config } from '../../platform/config/config.js';
import { decodeFormText, decodeStrictly } from './charsets.js';
import { divertDataUrls } from './data-urls.js';
import { detailError } from './errors.js';
import { bodyTooLarge, chunksOf, hasBody } from './incoming.js';
import { parseKeepingDigits } from './json-numbers.js';
import { readMultipart } from './multipart.js';
import { covers, FORM_TYPE, JSON_TYPE, MULTIPART_TYPE, parameterOf } from './negotiation.js';

/** The values of each key of a form, in order: texts, uploads, or `IGNORED_FILE`. */
export type Form = Map<string, unknown[]>;

export type Body = { kind: 'json'; value: unknown; text: string } | { kind: 'form'; form: Form };

export interface BodySource {
  request: IncomingMessage;
  config: Config;
  /** The key that may hold a picture, and where its bytes go. */
  picture: { key: string; spool: Spool } | null;
}

const NO_BODY: Body = { kind: 'json', value: {}, text: '{}' };

async function collect(chunks: AsyncIterable<Buffer>, config: Config): Promise<Buffer> {
  const kept: Buffer[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > config.maxBodyBytes) throw bodyTooLarge(config);
    kept.push(chunk);
  }
  return Buffer.concat(kept);
}

async function readJson({ request, config, picture }: BodySource, charset?: string): Promise<Body> {
  const diverted = picture && divertDataUrls(chunksOf(request), picture, config);
  const bytes = await collect(diverted?.chunks ?? chunksOf(request), config);
  if (bytes.length === 0) return NO_BODY;
  try {
    const text = decodeStrictly(bytes, charset);
    const value = parseKeepingDigits(text);
    diverted?.restore(value);
    return { kind: 'json', value, text };
  } catch (error) {
    throw detailError(400, `JSON parse error - ${error instanceof Error ? error.message : ''}`);
  }
}

function parseUrlencoded(bytes: Buffer, charset?: string): Form {
  const isUtf8 = charset === undefined || /^utf-?8$/i.test(charset);
  const text = decodeFormText(bytes, charset);
  // Escapes stand for bytes of the declared charset, and URLSearchParams knows only UTF-8.
  const inUtf8 = isUtf8
    ? text
    : text.replace(/%[\da-f]{2}(?:%[\da-f]{2}|[\w.*-])*/gi, (run) =>
        encodeURIComponent(decodeFormText(Buffer.from(unescape(run), 'latin1'), charset)),
      );
  const form: Form = new Map();
  for (const [name, value] of new URLSearchParams(`&${inUtf8}`)) {
    if (!form.get(name)?.push(value)) form.set(name, [value]);
  }
  return form;
}

/** Reads a body as DRF's three parsers do. An empty one is empty data, whatever its type. */
export async function readBody(source: BodySource): Promise<Body> {
  const { request, config, picture } = source;
  if (!hasBody(request)) return NO_BODY;
  const type = request.headers['content-type'] ?? '';
  const charset = parameterOf(type, 'charset');
  if (!picture && Number(request.headers['content-length']) > config.maxBodyBytes) {
    throw bodyTooLarge(config);
  }
  if (covers(type, JSON_TYPE)) return readJson(source, charset);
  if (covers(type, MULTIPART_TYPE)) {
    return { kind: 'form', form: await readMultipart(source, type) };
  }
  if (covers(type, FORM_TYPE)) {
    const bytes = await collect(chunksOf(request), config);
    return { kind: 'form', form: parseUrlencoded(bytes, charset) };
  }
  const chunks = chunksOf(request);
  const { done: isEmpty } = await chunks.next();
  await chunks.return(null);
  if (isEmpty) return NO_BODY;
  throw detailError(415, `Unsupported media type "${type}" in request.`);
}
