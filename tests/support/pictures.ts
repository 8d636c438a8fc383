import sharp, { type Sharp } from 'sharp';

interface Size {
  width?: number;
  height?: number;
}

/** The colours of a picture's quarters, in reading order. */
export const QUARTERS = [
  [220, 40, 40],
  [40, 180, 60],
  [40, 60, 220],
  [240, 220, 60],
] as const;

/** Four flat quarters, so that any turn or mirroring shows. */
export function quarters({ width = 32, height = 24 }: Size = {}): Sharp {
  const pixels = Buffer.alloc(width * height * 3);
  const middle = Math.ceil(width / 2);
  for (let y = 0; y < height; y++) {
    const [left, right] = y < height / 2 ? QUARTERS : ([QUARTERS[2], QUARTERS[3]] as const);
    pixels.fill(Buffer.from(left), y * width * 3, (y * width + middle) * 3);
    pixels.fill(Buffer.from(right), (y * width + middle) * 3, (y + 1) * width * 3);
  }
  return sharp(pixels, { raw: { width, height, channels: 3 } });
}

export const jpeg = (size?: Size): Promise<Buffer> => quarters(size).jpeg().toBuffer();
export const png = (size?: Size): Promise<Buffer> => quarters(size).png().toBuffer();
export const gif = (size?: Size): Promise<Buffer> => quarters(size).gif().toBuffer();
