// What the server and a darkroom say to each other.
import type { Format, VersionFormat } from '../formats.js';
import type { Refusal } from '../refusals.js';
import type { Size } from '../sizes.js';

export interface PixelLimits {
  maxMegapixels: number;
  maxWholeMegapixels: number;
}

export interface Order extends PixelLimits {
  /** The file to read. It is left as it is. */
  path: string;
  /** Where to write the original as it will be served. */
  originalPath: string;
  keepPositions: boolean;
}

export interface Shot {
  takenAt: string | null;
  cameraMake: string | null;
  cameraModel: string | null;
}

export interface Prints {
  format: Format;
  versionFormat: VersionFormat;
  /** Of the upright picture. */
  size: Size;
  shot: Shot;
  thumbhash: string;
  original: { bytes: number; sha256: string };
  detail: { content: Buffer; sha256: string };
  thumbnail: { content: Buffer; sha256: string };
}

export type Outcome =
  | { prints: Prints }
  | { refusal: Refusal }
  /** The server's fault, not the picture's. */
  | { failure: { message: string; code: string | undefined } };

export interface Answer {
  outcome: Outcome;
  residentBytes: number;
}
