// The structure of TIFF files, and of EXIF wherever it is embedded.

export interface TiffEntry {
  tag: number;
  type: number;
  /** Its twelve bytes in the directory. */
  record: Buffer;
  /** Empty where it would lie outside the structure. */
  value: Buffer;
}

export interface TiffDirectory {
  offset: number;
  entries: TiffEntry[];
  /** The offset of the next directory, or 0. */
  next: number;
}

export const TIFF_MAGICS = ['II*\0', 'MM\0*'];
export const EXIF_POINTER = 0x8769;

const HEADER_BYTES = 8;
const RECORD_BYTES = 12;
const MAX_ENTRIES = 1024;
const BYTES_BY_TYPE = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4];

/** Never throws: what lies outside the bytes reads as zero, or as empty. */
export class Tiff {
  readonly #isLittleEndian: boolean;

  /** `bytes` starts with one of the magics. */
  constructor(readonly bytes: Buffer) {
    this.#isLittleEndian = bytes[0] === 0x49;
  }

  get firstOffset(): number {
    return this.number(this.bytes, 4, 4);
  }

  number(view: Buffer, at: number, size: 2 | 4): number {
    if (at + size > view.length) return 0;
    return this.#isLittleEndian ? view.readUIntLE(at, size) : view.readUIntBE(at, size);
  }

  directory(offset: number): TiffDirectory {
    const count = offset < HEADER_BYTES ? 0 : this.number(this.bytes, offset, 2);
    const entries: TiffEntry[] = [];
    let at = offset + 2;
    while (
      entries.length < Math.min(count, MAX_ENTRIES) &&
      at + RECORD_BYTES <= this.bytes.length
    ) {
      entries.push(this.#entry(this.bytes.subarray(at, (at += RECORD_BYTES))));
    }
    return { offset, entries, next: offset < HEADER_BYTES ? 0 : this.number(this.bytes, at, 4) };
  }

  /** Takes entries out of a directory, and zeroes their values. No other offset moves. */
  remove({ offset, entries }: TiffDirectory, unwanted: TiffEntry[]): void {
    if (unwanted.length === 0) return;
    const end = offset + 2 + entries.length * RECORD_BYTES;
    const kept = entries.filter((entry) => !unwanted.includes(entry));
    const rest = Buffer.concat([
      ...kept.map(({ record }) => record),
      this.bytes.subarray(end, end + 4),
    ]);
    for (const { value } of unwanted) value.fill(0);
    rest.copy(this.bytes.subarray(offset + 2, end + 4).fill(0));
    if (this.#isLittleEndian) this.bytes.writeUInt16LE(kept.length, offset);
    else this.bytes.writeUInt16BE(kept.length, offset);
  }

  #entry(record: Buffer): TiffEntry {
    const [tag, type] = [this.number(record, 0, 2), this.number(record, 2, 2)];
    const length = this.number(record, 4, 4) * (BYTES_BY_TYPE[type] ?? 0);
    if (length <= 4) return { tag, type, record, value: record.subarray(8, 8 + length) };
    const start = this.number(record, 8, 4);
    const end = start < HEADER_BYTES ? start : start + length;
    return { tag, type, record, value: this.bytes.subarray(start, end) };
  }
}
