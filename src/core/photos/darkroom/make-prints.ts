import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { erasePosition } from '../position/erase-position.js';
import { NOT_A_PICTURE, Refused } from '../refusals.js';
import { inspect } from './inspect.js';
import type { Order, Prints } from './messages.js';
import { readShot } from './shot.js';
import { makeVersions } from './versions.js';

const sha256 = (bytes: Buffer): string => createHash('sha256').update(bytes).digest('hex');

async function printFrom(file: Buffer, order: Order): Promise<[original: Buffer, prints: Prints]> {
  // Erasing comes first, so that the bytes which are served are the bytes which were decoded.
  const original = order.keepPositions ? file : erasePosition(file);
  const picture = await inspect(original, order);
  const { detail, thumbnail, ...versions } = await makeVersions(picture);
  const prints = {
    ...versions,
    format: picture.format,
    size: picture.size,
    shot: readShot(picture.format === 'tiff' ? original : picture.metadata.exif),
    original: { bytes: original.length, sha256: sha256(original) },
    detail: { content: detail, sha256: sha256(detail) },
    thumbnail: { content: thumbnail, sha256: sha256(thumbnail) },
  };
  return [original, prints];
}

export async function makePrints(order: Order): Promise<Prints> {
  const file = readFileSync(order.path);
  const [original, prints] = await printFrom(file, order).catch((error: unknown) => {
    throw error instanceof Refused ? error : new Refused(NOT_A_PICTURE);
  });
  writeFileSync(order.originalPath, original);
  return prints;
}
