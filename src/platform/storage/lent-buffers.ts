// Buffers to read files into, which are used again once they are sent. V8 answers every few dozen
// megabytes of new ones with a full collection, which costs more than the reading and the sending.
// They belong to the process, as its heap does.

const SMALLEST_BYTES = 16 * 1024;
const MOST_SPARE_BYTES = 16 * 2 ** 20;

/** By size, which is a power of two. */
const spares = new Map<number, ArrayBufferLike[]>();
let spareBytes = 0;
const lent = new WeakSet<Buffer>();

function keepSpare(memory: ArrayBufferLike): void {
  const size = memory.byteLength;
  if (spareBytes + size > MOST_SPARE_BYTES) return;
  spareBytes += size;
  if (!spares.get(size)?.push(memory)) spares.set(size, [memory]);
}

/** Lends as many of `bytes` as `fill` says that it wrote. Nobody has to give them back. */
export async function lend(
  bytes: number,
  fill: (buffer: Buffer) => Promise<number>,
): Promise<Buffer> {
  const size = Math.max(SMALLEST_BYTES, 2 ** Math.ceil(Math.log2(bytes)));
  const spare = spares.get(size)?.pop();
  if (spare) spareBytes -= size;
  const memory = spare ?? Buffer.allocUnsafeSlow(size).buffer;
  const filled = Buffer.from(memory, 0, await fill(Buffer.from(memory, 0, bytes)));
  if (filled.length > size / 4 || size === SMALLEST_BYTES) {
    lent.add(filled);
    return filled;
  }
  // The end of a file should not hold on to a whole chunk.
  const copy = Buffer.from(filled);
  keepSpare(memory);
  return copy;
}

export function isLent(buffer: Buffer): boolean {
  return lent.has(buffer);
}

/** Only once nothing will read it again. A buffer that was not lent, or a part of one, is left alone. */
export function giveBack(buffer: Buffer): void {
  if (lent.delete(buffer)) keepSpare(buffer.buffer);
}
