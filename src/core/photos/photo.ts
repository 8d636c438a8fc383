import type { Prisma } from '../../platform/db/database.js';

/** What answers show of a photo. */
export const photoSelection = {
  width: true,
  height: true,
  originalKey: true,
  originalType: true,
  originalBytes: true,
  detailKey: true,
  detailBytes: true,
  thumbnailKey: true,
  thumbnailBytes: true,
  versionType: true,
  thumbhash: true,
  takenAt: true,
  cameraMake: true,
  cameraModel: true,
} as const satisfies Prisma.PhotoSelect;

export type Photo = Prisma.PhotoGetPayload<{ select: typeof photoSelection }>;

export const VERSIONS = ['original', 'detail', 'thumbnail'] as const;

export type PhotoVersion = (typeof VERSIONS)[number];
