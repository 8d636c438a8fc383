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

/** Of a description or an alt text. The post's page has the rest. */
const MOST_CHARACTERS = 2000;
/** Of all the texts of one feed, since escaping can make them twenty times as long. */
export const CHARACTERS_IN_ALL = 20_000;

/** Where they do not all fit, the longest texts are cut to one length. */
function roomFor(posts: Post[]): number {
  const lengths = posts
    .flatMap(({ description, altText }) => [description?.length ?? 0, altText?.length ?? 0])
    .map((length) => Math.min(length, MOST_CHARACTERS))
    .toSorted((one, other) => one - other);
  let left = CHARACTERS_IN_ALL;
  for (const [index, length] of lengths.entries()) {
    const share = Math.floor(left / (lengths.length - index));
    if (length > share) return share;
    left -= length;
  }
  return MOST_CHARACTERS;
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
