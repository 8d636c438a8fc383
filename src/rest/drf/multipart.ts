import { finished, type Readable } from 'node:stream';
import { Busboy, type BusboyInstance } from '@fastify/busboy';
import type { BodySource, Form } from './body.js';
import { detailError, type ApiError } from './errors.js';
import { bodyTooLarge, cutOff, uploadTooLarge } from './incoming.js';

/** Stands for a file that came under a key which takes none. */
const IGNORED_FILE = Object.freeze({});

/** Django's DATA_UPLOAD_MAX_NUMBER_FIELDS. */
const MAX_PARTS = 1000;

function parseError(reason: unknown): ApiError {
  const message = reason instanceof Error ? reason.message : String(reason);
  return detailError(400, `Multipart form parse error - ${message}`);
}

function createParser({ config }: BodySource, type: string): BusboyInstance {
  try {
    return new Busboy({
      headers: { 'content-type': type },
      // As in Django, a file input that was left empty is a blank text.
      isPartAFile: (_name, _type, fileName) => Boolean(fileName),
      limits: { fieldSize: config.maxBodyBytes, fileSize: config.maxUploadBytes, parts: MAX_PARTS },
    });
  } catch (error) {
    throw parseError(error);
  }
}

/** Reads a form, and streams its picture to the spool. All else counts against the body limit. */
export async function readMultipart(source: BodySource, type: string): Promise<Form> {
  const { request, config, picture } = source;
  const parser = createParser(source, type);
  const parts: [name: string, value: unknown][] = [];
  const files: Readable[] = [];
  const spooling: Promise<unknown>[] = [];
  let bytesLeft = config.maxBodyBytes;
  let textBytesLeft = config.maxBodyBytes;

  const parsing = new Promise<void>((resolve, reject) => {
    parser.on('field', (name, value, _isNameCut, isValueCut) => {
      textBytesLeft -= Buffer.byteLength(value);
      if (isValueCut || textBytesLeft < 0) reject(bodyTooLarge(config));
      parts.push([name, value]);
    });
    parser.on('file', (name, file, fileName) => {
      const part: (typeof parts)[number] = [name, IGNORED_FILE];
      parts.push(part);
      files.push(file.on('error', (error) => reject(parseError(error))));
      if (name !== picture?.key) return void file.resume();
      if (spooling.length === 0) bytesLeft += config.maxUploadBytes;
      file.on('limit', () => reject(uploadTooLarge(config, name)));
      const received = picture.spool.receive(file, fileName);
      spooling.push(received.then((upload) => (part[1] = upload), reject));
    });
    parser.on('partsLimit', () => reject(parseError(`More than ${MAX_PARTS} parts.`)));
    parser.on('error', (error) => reject(parseError(error)));
    parser.on('finish', () => void Promise.all(spooling).then(() => resolve()));
    finished(request, (error) => error && reject(cutOff()));
    request.pipe(parser);
    request.on('data', (chunk: Buffer) => {
      bytesLeft -= chunk.length;
      if (bytesLeft < 0) reject(bodyTooLarge(config));
    });
  });

  try {
    await parsing;
  } catch (error) {
    request.unpipe(parser);
    parser.removeAllListeners('file');
    for (const file of files) file.destroy(cutOff());
    await Promise.all(spooling);
    throw error;
  }
  const form: Form = new Map();
  for (const [name, value] of parts) form.set(name, [...(form.get(name) ?? []), value]);
  return form;
}
