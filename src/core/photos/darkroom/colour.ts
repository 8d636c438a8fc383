import { deflateSync } from 'node:zlib';
import sharp, { type Sharp } from 'sharp';
import { textAt } from '../containers/bytes.js';
import { heifPrimaries } from '../containers/heif.js';
import { writePngChunk } from '../containers/png.js';
import type { Picture } from './inspect.js';

/** The red, green and blue of sRGB in an ICC profile's XYZ. */
const SRGB_COLORANTS = {
  rXYZ: [0.436, 0.2225, 0.0139],
  gXYZ: [0.3851, 0.7169, 0.0971],
  bXYZ: [0.1431, 0.0606, 0.7141],
};
/** The gamma and the four factors of its curve, as a parametric curve gives them. */
const SRGB_CURVE = [2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045];
const TOLERANCE = 0.002;
const DISPLAY_P3 = 12;
const END_OF_PNG_HEADER = 33;

function tagOf(profile: Buffer, name: string): Buffer | undefined {
  const end = Math.min(132 + 12 * profile.readUInt32BE(128), profile.length - 11);
  for (let at = 132; at < end; at += 12) {
    if (textAt(profile, at, 4) !== name) continue;
    const start = profile.readUInt32BE(at + 4);
    return profile.subarray(start, start + profile.readUInt32BE(at + 8));
  }
  return undefined;
}

function holdsNumbers(tag: Buffer | undefined, from: number, numbers: number[]): boolean {
  if (!tag || tag.length < from + 4 * numbers.length) return false;
  return numbers.every(
    (number, index) => Math.abs(tag.readInt32BE(from + 4 * index) / 65_536 - number) < TOLERANCE,
  );
}

function isSrgbCurve(tag: Buffer | undefined): boolean {
  if (!tag || tag.length < 12) return false;
  if (textAt(tag, 0, 4) === 'para') return holdsNumbers(tag, 12, SRGB_CURVE);
  const points = tag.readUInt32BE(8);
  if (points < 16 || tag.length < 12 + 2 * points) return false;
  return [0.1, 0.25, 0.5, 0.75].every((share) => {
    const point = Math.round(share * (points - 1));
    const expected = ((point / (points - 1) + 0.055) / 1.055) ** 2.4;
    return Math.abs(tag.readUInt16BE(12 + 2 * point) / 65_535 - expected) < TOLERANCE;
  });
}

/** By its numbers, not its name. Converting from such a profile costs much and changes nothing. */
export function isSrgb(profile: Buffer): boolean {
  return (
    profile.length >= 132 &&
    Object.entries(SRGB_COLORANTS).every(([name, xyz]) =>
      holdsNumbers(tagOf(profile, name), 8, xyz),
    ) &&
    ['rTRC', 'gTRC', 'bTRC'].every((name) => isSrgbCurve(tagOf(profile, name)))
  );
}

async function displayP3Profile(): Promise<Buffer | undefined> {
  const dot = sharp({ create: { width: 1, height: 1, channels: 3, background: 'black' } });
  return (await sharp(await dot.withIccProfile('p3').jpeg().toBuffer()).metadata()).icc;
}

/** The profile that the picture's decoder does not apply: HEIC's own, or one that HEIF only names. */
export async function unappliedProfile(picture: Picture): Promise<Buffer | undefined> {
  const { file, format, metadata } = picture;
  if (metadata.icc) return format === 'heic' && !isSrgb(metadata.icc) ? metadata.icc : undefined;
  const isHeif = format === 'heic' || format === 'avif';
  return isHeif && heifPrimaries(file) === DISPLAY_P3 ? displayP3Profile() : undefined;
}

/** sharp takes no profile with raw pixels, so they go through a PNG that carries it. */
export async function withProfile(pixels: Sharp, profile: Buffer): Promise<Sharp> {
  const png = await pixels.png({ compressionLevel: 0 }).toBuffer();
  const chunk = writePngChunk(
    'iCCP',
    Buffer.concat([Buffer.from('icc\0\0'), deflateSync(profile)]),
  );
  const parts = [png.subarray(0, END_OF_PNG_HEADER), chunk, png.subarray(END_OF_PNG_HEADER)];
  return sharp(Buffer.concat(parts), { failOn: 'error' });
}
