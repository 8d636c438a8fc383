import sharp, { type Sharp } from 'sharp';
import { thumbHashToAverageRGBA } from 'thumbhash';
import { describe, expect, test } from 'vitest';
import { isSrgb } from '../../../src/core/photos/darkroom/colour.js';
import { inspect } from '../../../src/core/photos/darkroom/inspect.js';
import { readShot } from '../../../src/core/photos/darkroom/shot.js';
import { makeVersions } from '../../../src/core/photos/darkroom/versions.js';
import { gif, jpeg, png, QUARTERS, quarters } from '../../support/pictures.js';
import { describeWith } from '../../support/programs.js';
import { expectColours, quarterColours, shapeOf } from './pixels.js';
import { toHeic, writeTags } from './programs.js';

const LIMITS = { maxMegapixels: 210, maxWholeMegapixels: 64 };
const WIDE = { width: 900, height: 600 };

const versionsOf = async (file: Buffer, limits = LIMITS) =>
  makeVersions(await inspect(file, limits));

/** Clear on the left, red on the right. */
const halfClear = () =>
  sharp({ create: { width: 400, height: 400, channels: 4, background: 'red' } }).extend({
    left: 400,
    background: { r: 0, g: 0, b: 0, alpha: 0 },
  });

async function animation(colours: string[], size = { width: 700, height: 350 }) {
  const frames = colours.map((background) =>
    sharp({ create: { ...size, channels: 3, background } })
      .png()
      .toBuffer(),
  );
  return sharp(await Promise.all(frames), { join: { animated: true } });
}

describe('orientation', () => {
  test.each([
    [1, [0, 1, 2, 3]],
    [2, [1, 0, 3, 2]],
    [3, [3, 2, 1, 0]],
    [4, [2, 3, 0, 1]],
    [5, [0, 2, 1, 3]],
    [6, [2, 0, 3, 1]],
    [7, [3, 1, 2, 0]],
    [8, [1, 3, 0, 2]],
  ])('%i comes out upright, with no tag', async (orientation, order) => {
    const file = await quarters(WIDE).withMetadata({ orientation }).jpeg().toBuffer();
    const { detail, thumbnail } = await versionsOf(file);
    expect([await shapeOf(detail), await shapeOf(thumbnail)]).toEqual(
      orientation < 5 ? ['jpeg 640x427', 'jpeg 250x167'] : ['jpeg 427x640', 'jpeg 167x250'],
    );
    for (const version of [detail, thumbnail]) {
      await expectColours(
        version,
        order.map((index) => QUARTERS[index]!),
      );
      expect((await sharp(version).metadata()).exif).toBeUndefined();
    }
  });
});

describe('formats', () => {
  test.each<[string, (image: Sharp) => Sharp, string]>([
    ['a progressive JPEG', (image) => image.jpeg({ progressive: true }), 'jpeg'],
    ['an interlaced PNG', (image) => image.png({ progressive: true }), 'png'],
    ['a 16-bit PNG', (image) => image.toColourspace('rgb16').png(), 'png'],
    ['a GIF', (image) => image.gif({ effort: 1 }), 'gif'],
    ['a WebP', (image) => image.webp(), 'webp'],
    ['an AVIF', (image) => image.avif({ effort: 0 }), 'jpeg'],
    ['a TIFF', (image) => image.tiff({ compression: 'lzw' }), 'jpeg'],
    ['a JPEG in Display P3', (image) => image.withIccProfile('p3').jpeg(), 'jpeg'],
    ['a PNG in Display P3', (image) => image.withIccProfile('p3').png(), 'png'],
    [
      'a 16-bit PNG in Display P3',
      (image) => image.toColourspace('rgb16').withIccProfile('p3').png(),
      'png',
    ],
    [
      'a 16-bit PNG with an sRGB profile',
      (image) => image.toColourspace('rgb16').withIccProfile('srgb').png(),
      'png',
    ],
  ])('%s keeps its colours', async (_name, save, format) => {
    const { detail, thumbnail } = await versionsOf(await save(quarters(WIDE)).toBuffer());
    expect([await shapeOf(detail), await shapeOf(thumbnail)]).toEqual([
      `${format} 640x427`,
      `${format} 250x167`,
    ]);
    await expectColours(thumbnail, QUARTERS);
  });

  test('CMYK is converted through its profile', async () => {
    const file = await quarters(WIDE)
      .toColourspace('cmyk')
      .withIccProfile('cmyk')
      .jpeg()
      .toBuffer();
    const { thumbnail } = await versionsOf(file);
    expect(await sharp(thumbnail).metadata()).toMatchObject({ space: 'srgb', hasProfile: false });
    await expectColours(thumbnail, await quarterColours(await sharp(file).png().toBuffer()));
  });

  test.each([
    ['png', 'png'],
    ['gif', 'gif'],
    ['webp', 'webp'],
    ['avif', 'png'],
    ['tiff', 'png'],
  ] as const)('a clear %s stays clear, as %s', async (format, versionFormat) => {
    const options = {
      tiff: { compression: 'lzw' },
      avif: { effort: 0 },
      png: {},
      gif: {},
      webp: {},
    };
    const { thumbnail } = await versionsOf(
      await halfClear().toFormat(format, options[format]).toBuffer(),
    );
    expect(await shapeOf(thumbnail)).toBe(`${versionFormat} 250x125`);
    expect((await quarterColours(thumbnail)).map((colour) => colour[3])).toEqual([0, 255, 0, 255]);
  });

  test('grey with alpha stays clear', async () => {
    const { thumbnail } = await versionsOf(await halfClear().toColourspace('b-w').png().toBuffer());
    expect((await quarterColours(thumbnail)).map((colour) => colour[3])).toEqual([0, 255, 0, 255]);
  });

  test.each(['gif', 'webp'] as const)(
    'an animated %s keeps its frames and timing',
    async (format) => {
      const timing = { delay: [100, 200, 300], loop: 3 };
      const file = await (
        await animation(['red', 'lime', 'blue'])
      )
        .toFormat(format, timing)
        .toBuffer();
      const { detail, thumbnail } = await versionsOf(file);
      expect(await sharp(detail).metadata()).toMatchObject({
        width: 640,
        height: 320,
        pages: 3,
        ...timing,
      });
      expect(await sharp(thumbnail).metadata()).toMatchObject({
        width: 250,
        height: 125,
        pages: 3,
        ...timing,
      });
      expect((await quarterColours(thumbnail, 2))[0]?.[2]).toBeGreaterThan(240);
    },
  );

  test.each([
    [{ width: 32, height: 24 }, 'jpeg 32x24'],
    [{ width: 1, height: 1 }, 'jpeg 1x1'],
    [{ width: 9000, height: 3 }, 'jpeg 250x1'],
    [{ width: 3, height: 9000 }, 'jpeg 1x250'],
  ])('%j gives a thumbnail of %s', async (size, shape) => {
    expect(await shapeOf((await versionsOf(await jpeg(size))).thumbnail)).toBe(shape);
  });

  test('the ThumbHash has the mean colour', async () => {
    const { thumbhash } = await versionsOf(await jpeg(WIDE));
    const { r, g, b, a } = thumbHashToAverageRGBA(Buffer.from(thumbhash, 'base64'));
    expect([r, g, b, a]).toEqual([135, 125, 95, 255].map((mean) => expect.closeTo(mean / 255, 1)));
  });
});

describeWith(['heif-enc', 'exiftool'], 'HEIC', () => {
  test('is converted, through its profile', async () => {
    const file = await toHeic(await quarters(WIDE).withIccProfile('p3').png().toBuffer(), 'png');
    const { detail } = await versionsOf(file);
    expect(await shapeOf(detail)).toBe('jpeg 640x427');
    await expectColours(detail, QUARTERS);
  });

  test('is converted from Display P3 where it only names it', async () => {
    const inP3 = await quarters(WIDE).withIccProfile('p3').png().toBuffer();
    const bare = await sharp(inP3, { ignoreIcc: true }).png().toBuffer();
    const file = await toHeic(bare, 'png', '--colour_primaries', '12');
    await expectColours((await versionsOf(file)).detail, QUARTERS);
  });

  test('is turned once, though EXIF repeats the turn', async () => {
    const turned = await writeTags(await jpeg(WIDE), '-Orientation#=6');
    const { detail } = await versionsOf(await toHeic(turned, 'jpg'));
    expect(await shapeOf(detail)).toBe('jpeg 427x640');
    await expectColours(
      detail,
      [2, 0, 3, 1].map((index) => QUARTERS[index]!),
      20,
    );
  });

  test('keeps its transparency', async () => {
    const { thumbnail } = await versionsOf(await toHeic(await halfClear().png().toBuffer(), 'png'));
    expect((await quarterColours(thumbnail)).map((colour) => Math.round(colour[3]! / 255))).toEqual(
      [0, 1, 0, 1],
    );
  });

  test('is refused when cut off', async () => {
    const file = await toHeic(await png(WIDE), 'png');
    await expect(versionsOf(file.subarray(0, -40))).rejects.toThrow(Error);
  });
});

describe('refusals', () => {
  test.each<[string, () => Promise<Buffer>]>([
    ['JPEG', () => jpeg({ width: 3000, height: 2000 })],
    ['progressive JPEG', () => quarters(WIDE).jpeg({ progressive: true }).toBuffer()],
    ['PNG', () => png(WIDE)],
    ['GIF', () => gif(WIDE)],
    ['animated GIF', async () => (await animation(['red', 'lime', 'blue'])).gif().toBuffer()],
    ['WebP', () => quarters(WIDE).webp().toBuffer()],
    ['AVIF', () => quarters(WIDE).avif({ effort: 0 }).toBuffer()],
    ['TIFF', () => quarters(WIDE).tiff({ compression: 'lzw' }).toBuffer()],
  ])('a cut-off %s', async (_name, make) => {
    const file = await make();
    for (const share of [0.5, 0.9, 0.99]) {
      await expect(versionsOf(file.subarray(0, file.length * share)), `${share}`).rejects.toThrow(
        Error,
      );
    }
  });

  test('the pixel limits count frames, and are lower for a picture that is decoded whole', async () => {
    const limits = { maxMegapixels: 2, maxWholeMegapixels: 1 };
    const size = { width: 1500, height: 1000 };
    await expect(inspect(await jpeg(size), limits)).resolves.toMatchObject({ size });
    const progressive = await quarters(size).jpeg({ progressive: true }).toBuffer();
    await expect(inspect(progressive, limits)).rejects.toThrow(
      '1 megapixels for a picture that must be decoded whole',
    );
    const frames = await animation(['red', 'lime', 'blue'], { width: 900, height: 900 });
    await expect(inspect(await frames.webp({ effort: 0 }).toBuffer(), limits)).rejects.toThrow(
      '2 megapixels over all frames',
    );
  });
});

test('only sRGB counts as sRGB', async () => {
  const profiles = ['srgb', 'p3', 'cmyk'].map(async (name) => {
    const { icc } = await sharp(await quarters().withIccProfile(name).jpeg().toBuffer()).metadata();
    return isSrgb(icc!);
  });
  expect(await Promise.all(profiles)).toEqual([true, false, false]);
});

test.each([
  [{ DateTimeOriginal: '2020:02:29 23:59:01' }, '2020-02-29T23:59:01'],
  [
    { DateTimeOriginal: '2020:02:29 23:59:01', OffsetTimeOriginal: '-03:30' },
    '2020-02-29T23:59:01-03:30',
  ],
  [
    { DateTimeOriginal: '2020:02:29 23:59:01', OffsetTimeOriginal: '   :  ' },
    '2020-02-29T23:59:01',
  ],
  [{ DateTimeDigitized: '1999:01:02 03:04:05' }, '1999-01-02T03:04:05'],
  [{ DateTimeOriginal: '0000:00:00 00:00:00' }, null],
  [{ DateTimeOriginal: '2021:02:29 10:00:00' }, null],
])('%j was taken at %s', async (IFD2, takenAt) => {
  const file = await quarters()
    .withExif({ IFD0: { Make: 'Acme  ', Model: ' ' }, IFD2 })
    .jpeg()
    .toBuffer();
  const { exif } = await sharp(file).metadata();
  expect(readShot(exif)).toEqual({ takenAt, cameraMake: 'Acme', cameraModel: null });
});
