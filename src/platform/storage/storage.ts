import type { Readable } from 'node:stream';
import type { ByteRange } from '../http/conditional.js';

/** Bytes in memory, or a local file that the caller no longer needs once it is stored. */
export type Content = Buffer | { path: string };

export interface NewFile {
  key: string;
  content: Content;
  contentType: string;
}

export interface StoredFile {
  key: string;
  bytes: number;
  modified: Date;
}

/** Where photos live. Keys are relative paths with forward slashes. Outages throw `Unavailable`. */
export interface Storage {
  /** Durable when it resolves. A file is never seen half written. */
  put(key: string, content: Content, contentType: string): Promise<void>;
  /** The same for several files, at less cost. If it fails, some of them may have been stored. */
  putAll(files: NewFile[]): Promise<void>;
  /**
   * Null when there is no such file. Both ends of a range are included.
   * Only a local store heeds `chunkBytes`.
   */
  read(key: string, range?: ByteRange, chunkBytes?: number): Promise<Readable | null>;
  /**
   * All of a file that should have `bytes`, up to `SMALL_FILE_BYTES`, at less cost than a stream.
   * A file of another size gives another length. A large one is not read to its end.
   */
  readSmall(key: string, bytes: number): Promise<Buffer | null>;
  /** Removing a file that is not there is no error. */
  remove(key: string): Promise<void>;
  list(): AsyncIterable<StoredFile>;
  /** Resolves when the store answers. */
  ping(): Promise<void>;
}
