import sharp, { type Sharp } from 'sharp';
import { rgbaToThumbHash } from 'thumbhash';
import type { VersionFormat } from '../formats.js';
import { BOXES, fitWithin, type Size } from '../sizes.js';
import { isSrgb, unappliedProfile, withProfile } from './colour.js';
import { decodeHeic } from './heic.js';
import { READ_OPTIONS, type Picture } from './inspect.js';

export interface Versions {
  versionFormat: VersionFormat;
  detail: Buffer;
  thumbnail: Buffer;
  thumbhash: string;
}

const QUALITY = 85;
/** A ThumbHash keeps seven waves a side at most, so more pixels would add nothing. */
const THUMBHASH_BOX = 40;

function versionFormatOf({ format, metadata }: Picture): VersionFormat {
  if (format !== 'avif' && format !== 'heic' && format !== 'tiff') return format;
  return metadata.hasAlpha ? 'png' : 'jpeg';
}

function encode(image: Sharp, format: VersionFormat): Promise<Buffer> {
  const options = {
    jpeg: { quality: QUALITY },
    png: { adaptiveFiltering: true },
    // Merging equal frames could turn an animation into a still.
    gif: { effort: 3, keepDuplicateFrames: true },
    webp: { quality: QUALITY, effort: 3 },
  };
  return image.toFormat(format, options[format]).toBuffer();
}

/** sharp's own fitting is often a pixel off Pillow's, so it is given the exact size. */
function resize(image: Sharp, size: Size): Sharp {
  return image.resize({ ...size, fit: 'fill' });
}

/** Works the pixels out once, and returns a function that starts new work on them. */
async function settle(image: Sharp): Promise<() => Sharp> {
  const { data, info } = await image.raw().toBuffer({ resolveWithObject: true });
  const { width, height, channels } = info;
  return () => sharp(data, { raw: { width, height, channels } });
}

function open({ file, metadata, isAnimated }: Picture, pages: number): Sharp {
  const ignoreIcc = metadata.icc !== undefined && isSrgb(metadata.icc);
  return sharp(file, { ...READ_OPTIONS, ignoreIcc, autoOrient: !isAnimated, pages });
}

/** The first frame at this size: upright, and in sRGB. */
async function decodeTo(picture: Picture, size: Size): Promise<() => Sharp> {
  const decoded = picture.format === 'heic' ? await decodeHeic(picture) : open(picture, 1);
  const small = resize(decoded, size);
  const profile = await unappliedProfile(picture);
  return settle(profile ? await withProfile(small, profile) : small);
}

async function thumbhashOf(image: Sharp, original: Size): Promise<string> {
  const { width, height } = fitWithin(original, THUMBHASH_BOX);
  const rgba = await resize(image, { width, height }).ensureAlpha().raw().toBuffer();
  return Buffer.from(rgbaToThumbHash(width, height, rgba)).toString('base64');
}

export async function makeVersions(picture: Picture): Promise<Versions> {
  const versionFormat = versionFormatOf(picture);
  const detailSize = fitWithin(picture.size, BOXES.detail);
  const thumbnailSize = fitWithin(picture.size, BOXES.thumbnail);
  // A still is decoded once, and each smaller picture is made from the one before.
  const detail = await decodeTo(picture, detailSize);
  const thumbnail = await settle(resize(detail(), thumbnailSize));
  // The frames of an animation are too many to hold, so each version reads them from the file.
  const version = (still: Sharp, size: Size): Promise<Buffer> =>
    encode(picture.isAnimated ? resize(open(picture, -1), size) : still, versionFormat);
  return {
    versionFormat,
    detail: await version(detail(), detailSize),
    thumbnail: await version(thumbnail(), thumbnailSize),
    thumbhash: await thumbhashOf(thumbnail(), picture.size),
  };
}
