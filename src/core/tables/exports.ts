// The files of a member's export.
import { exportableBy, postedBy } from '../access/posts.js';
import { accountOf } from '../accounts/account.js';
import { archivePath, type StoredFile } from '../archives/zip.js';
import { commentsAfter } from '../comments/store/read.js';
import { slowReader } from '../limits/slow-reader.js';
import { loadExposure } from '../photos/exposure.js';
import { cameraOf } from '../posts/cameras.js';
import { tagsOf, type Post } from '../posts/post.js';
import { likesAfter } from '../posts/store/likes.js';
import { postsAfter } from '../posts/store/read.js';
import type { Ctx } from '../request/context.js';
import type { Export } from './entry.js';
import { inBatches, jsonList } from './export-records.js';

async function pictureOf({ db }: Ctx, userId: number): Promise<StoredFile | null> {
  const { pictureId } = await accountOf(db, userId);
  const photo = pictureId && (await db.models.photo.findUnique({ where: { id: pictureId } }));
  if (!photo) return null;
  const storageKey = photo.originalKey;
  return { path: archivePath('picture', storageKey), storageKey, created: new Date() };
}

export const profileExport: Export = {
  file: 'profile.json',
  async *json(ctx, userId) {
    const { id, username, email, firstName, lastName, bio, created } = await accountOf(
      ctx.db,
      userId,
    );
    const picture = (await pictureOf(ctx, userId))?.path ?? null;
    const names = { first_name: firstName, last_name: lastName };
    yield JSON.stringify({ id, username, email, ...names, bio, picture, created }, null, 2);
  },
  async *photos(ctx, userId) {
    const picture = await pictureOf(ctx, userId);
    if (picture) yield picture;
  },
};

function ownPosts(ctx: Ctx): AsyncIterable<Post> {
  return inBatches(
    (afterId, limit) => postsAfter(slowReader(ctx), postedBy(ctx), afterId, limit),
    ({ id }) => id,
  );
}

function photoOf({ id, photo, created }: Post): StoredFile {
  const storageKey = photo.originalKey;
  return { path: archivePath(`photos/${id}`, storageKey), storageKey, created };
}

async function withCapture(ctx: Ctx, post: Post): Promise<Post & { capture: object }> {
  const [camera, exposure] = await Promise.all([
    cameraOf(ctx, post),
    loadExposure(ctx, post.photoId),
  ]);
  const { focalLength, ...settings } = exposure ?? {};
  const capture = {
    camera: camera && { make: camera.make, model: camera.model },
    exposure: exposure && { ...settings, focal_length: focalLength },
  };
  return { ...post, capture };
}

function postsWithCapture(ctx: Ctx): AsyncIterable<Post & { capture: object }> {
  return inBatches(
    async (afterId, limit) => {
      const posts = await postsAfter(slowReader(ctx), postedBy(ctx), afterId, limit);
      return Promise.all(posts.map((post) => withCapture(ctx, post)));
    },
    ({ id }) => id,
  );
}

export const postsExport: Export = {
  file: 'posts.json',
  json: (ctx) =>
    jsonList(postsWithCapture(ctx), (post) => ({
      id: post.id,
      image: photoOf(post).path,
      title: post.title,
      description: post.description,
      alt_text: post.altText,
      tags: tagsOf(post),
      audience: post.audience,
      published: post.published,
      published_at: post.publishedAt,
      taken_at: post.photo.takenAt,
      ...post.capture,
      created: post.created,
      modified: post.modified,
      deleted_at: post.deletedAt,
    })),
  async *photos(ctx) {
    for await (const post of ownPosts(ctx)) yield photoOf(post);
  },
};

export const commentsExport: Export = {
  file: 'comments.json',
  json(ctx, authorId) {
    const comments = inBatches(
      (afterId, limit) =>
        commentsAfter(slowReader(ctx), exportableBy(ctx), { authorId, afterId, limit }),
      ({ id }) => id,
    );
    return jsonList(comments, ({ id, postId, text, created, modified }) => ({
      id,
      post_id: postId,
      text,
      created,
      modified,
    }));
  },
};

export const likesExport: Export = {
  file: 'likes.json',
  json(ctx, userId) {
    const likes = inBatches(
      (afterId, limit) =>
        likesAfter(slowReader(ctx), exportableBy(ctx), { userId, afterId, limit }),
      ({ postId }) => postId,
    );
    return jsonList(likes, ({ postId, created }) => ({ post_id: postId, created }));
  },
};
