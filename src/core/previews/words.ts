import type { Post } from '../posts/post.js';

/** The start of a text. It ends between code points, so that no emoji is cut in half. */
export function clip(text: string, most: number): string {
  if (text.length <= most) return text;
  const start = Array.from(text.slice(0, 2 * most + 1));
  return start.length > most
    ? `${start
        .slice(0, most - 1)
        .join('')
        .trimEnd()}…`
    : text;
}

/** As one short line. */
export function summaryOf(text: string): string {
  return clip(text.replace(/\s+/g, ' ').trim(), 300);
}

export function titleOf({ title, description, author }: Post): string {
  const [firstLine = ''] = (description ?? '').trim().split(/\r?\n/, 1);
  return title || clip(firstLine, 120) || `A photo by ${author.username}`;
}

export function userPath(username: string): string {
  return `/@${encodeURIComponent(username)}`;
}
