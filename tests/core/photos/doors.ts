// Uploads by either door, with one shape of answer.
import { readdir } from 'node:fs/promises';
import { expect } from 'vitest';
import { tempFolder } from '../../../src/core/photos/temp-files.js';
import type { TestApp } from '../../support/app.js';

export const DOORS = ['REST', 'GraphQL'] as const;
export type Door = (typeof DOORS)[number];

const CREATE_POST = `mutation ($image: Upload!, $idempotencyKey: String) {
  createPost(input: { image: $image, idempotencyKey: $idempotencyKey }) {
    post { databaseId image { url } detail { url } thumbnail { url } }
    userErrors { message }
  }
}`;

export interface Sender {
  token?: string;
  idempotencyKey?: string;
}

export function uploadRequest(
  app: { url: string },
  door: Door,
  { token, idempotencyKey }: Sender,
  file: Buffer,
  name?: string,
) {
  const body = new FormData();
  if (door === 'GraphQL') {
    body.set(
      'operations',
      JSON.stringify({ query: CREATE_POST, variables: { image: null, idempotencyKey } }),
    );
    body.set('map', '{"image":["variables.image"]}');
  }
  body.set('image', new File([file], name ?? 'photo.jpg'));
  return new Request(app.url + (door === 'REST' ? '/api/posts/' : '/graphql'), {
    method: 'POST',
    headers: {
      ...(token && { authorization: `Token ${token}` }),
      ...(idempotencyKey && door === 'REST' && { 'idempotency-key': idempotencyKey }),
    },
    body,
  });
}

interface Uploaded {
  id: number;
  image: string;
  detail: string;
  thumbnail: string;
}

export async function tryUpload(...given: Parameters<typeof uploadRequest>) {
  const response = await fetch(uploadRequest(...given));
  const json = JSON.parse(await response.text());
  const { post: node, userErrors } = json.data?.createPost ?? {};
  const post: Uploaded | undefined = node
    ? {
        id: node.databaseId,
        image: node.image.url,
        detail: node.detail.url,
        thumbnail: node.thumbnail.url,
      }
    : response.status === 201
      ? json
      : undefined;
  const error: string | undefined = post
    ? undefined
    : ((userErrors ?? json.errors)?.[0]?.message ?? json.image?.[0] ?? json.detail);
  return { response, post, error };
}

export async function upload(...given: Parameters<typeof uploadRequest>) {
  const { post, error } = await tryUpload(...given);
  if (!post) throw new Error(`The upload failed: ${error}`);
  return post;
}

export async function download(url: string) {
  const response = await fetch(url);
  expect(response.status).toBe(200);
  return Buffer.from(await response.arrayBuffer());
}

export const tempFiles = (app: TestApp) => readdir(tempFolder(app.config)).catch(() => []);

export async function storedKeys(app: TestApp) {
  const keys = [];
  for await (const { key } of app.platform.storage.list()) keys.push(key);
  return keys.toSorted();
}

export async function expectNothingLeft(app: TestApp) {
  await expect.poll(() => tempFiles(app)).toEqual([]);
  expect(await storedKeys(app)).toEqual([]);
  expect(await app.db.models.photo.count()).toBe(0);
}
