// A feed as RFC 4287 has it.
import { grantForPost } from '../../core/access/files.js';
import { photoByteSize, photoContentType, photoSize, photoUrl } from '../../core/photos/images.js';
import { postUrl } from '../../core/posts/post-url.js';
import { tagsOf, type Post } from '../../core/posts/post.js';
import type { Feed } from '../../core/previews/feeds.js';
import { clip, titleOf, userPath } from '../../core/previews/words.js';
import type { Ctx } from '../../core/request/context.js';
import { markup, type Markup } from './markup.js';

export const ATOM_TYPE = 'application/atom+xml';

/** How much of a description or an alt text a feed holds: the first that fits. The post's page has the rest. */
const ROOMS = [2000, 500];
const LEAST_ROOM = 100;
/** Of all those texts together, as they are written. */
export const MOST_WRITTEN = 300_000;
/** A sign is escaped twice, and a line break becomes a paragraph. */
const GROWING = /[&<>"'\r\n]/g;
const MOST_GROWTH = 19;

function roomFor(posts: Post[]): number {
  const texts = posts.flatMap(({ description, altText }) => [description ?? '', altText ?? '']);
  const written = (room: number): number => {
    const kept = texts.map((text) => clip(text, room)).join('');
    return kept.length + MOST_GROWTH * (kept.length - kept.replace(GROWING, '').length);
  };
  return ROOMS.find((room) => written(room) <= MOST_WRITTEN) ?? LEAST_ROOM;
}

const dateOf = (ms: number): string => new Date(ms).toISOString();
const publishedOf = (post: Post): number => (post.publishedAt ?? post.created).getTime();
const updatedOf = (post: Post): number => Math.max(post.modified.getTime(), publishedOf(post));

function entryOf(ctx: Ctx, post: Post, room: number): Markup {
  const { photo, author } = post;
  const url = postUrl(ctx.origin, post.id);
  const picture = photoUrl(ctx, photo, 'detail', grantForPost(ctx.config, post));
  const { width, height } = photoSize(photo, 'detail');
  const alt = clip(post.altText ?? '', room);
  const lines = clip(post.description ?? '', room).split(/[\r\n]+/);
  const html = markup`<p><a href="${url}"><img src="${picture}" alt="${alt}" width="${width}" height="${height}"></a></p>${lines.map((line) => line && markup`<p>${line}</p>`)}`;
  return markup`  <entry>
    <id>${url}</id>
    <title>${titleOf(post)}</title>
    <published>${dateOf(publishedOf(post))}</published>
    <updated>${dateOf(updatedOf(post))}</updated>
    <author><name>${author.username}</name><uri>${ctx.origin + userPath(author.username)}</uri></author>
    <link rel="alternate" type="text/html" href="${url}"/>
    <link rel="enclosure" type="${photoContentType(photo, 'detail')}" length="${photoByteSize(photo, 'detail')}" href="${picture}"/>
    <content type="html">${html.text}</content>${tagsOf(post).map((tag) => markup`\n    <category term="${tag}"/>`)}
  </entry>
`;
}

export function toAtom(ctx: Ctx, { path, title, subtitle, posts }: Feed): string {
  const self = `${ctx.origin}${path}/feed.atom`;
  // An empty feed has a fixed date, so that its ETag holds.
  const updated = Math.max(0, ...posts.map(updatedOf));
  const room = roomFor(posts);
  return markup`<?xml version="1.0" encoding="utf-8"?>
<feed xmlns="http://www.w3.org/2005/Atom">
  <id>${self}</id>
  <title>${title}</title>${subtitle && markup`\n  <subtitle>${subtitle}</subtitle>`}
  <updated>${dateOf(updated)}</updated>
  <link rel="self" type="${ATOM_TYPE}" href="${self}"/>
  <link rel="alternate" type="text/html" href="${ctx.origin}${path || '/'}"/>
${posts.map((post) => entryOf(ctx, post, room))}</feed>
`.text;
}
