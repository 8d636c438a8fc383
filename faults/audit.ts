// Reads the whole board back over HTTP, and holds it against the ledger.
import { z } from 'zod';
import { httpClient } from '../tests/support/client.js';
import { likeKey, type Ledger, type Member, type Upload } from './ledger.js';
import { sha256, shows, WIDTHS } from './pictures.js';

const author = z.object({ username: z.string() });
const comment = z.object({ id: z.number(), text: z.string(), author });
const post = z.object({
  id: z.number(),
  description: z.string(),
  author,
  image: z.string(),
  detail: z.string(),
  thumbnail: z.string(),
  like_count: z.number(),
  is_liked: z.boolean(),
  comment_count: z.number(),
});

type Post = z.infer<typeof post>;

async function readList<Item>(url: string, item: z.ZodType<Item>, token?: string): Promise<Item[]> {
  const page = z.object({ next: z.string().nullable(), results: z.array(item) });
  const client = httpClient(url, token ? { authorization: `Token ${token}` } : {});
  const items: Item[] = [];
  for (let next: string | null = `${url}?cursor=&page_size=100&exclude=comments`; next;) {
    const response = await client.get(next);
    if (!response.ok) throw new Error(`${next} answered ${response.status}.`);
    const read = page.parse(await response.json());
    items.push(...read.results);
    next = read.next;
  }
  return items;
}

function groupBy<Item, Key>(items: Item[], keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) groups.set(keyOf(item), [...(groups.get(keyOf(item)) ?? []), item]);
  return groups;
}

interface Entry {
  /** The unique text that the write carried. */
  text: string;
  author: string;
  id?: number;
}

/** An answered write is there once, as answered. An unanswered one is there once or not at all. */
function* compare(kind: string, sent: Entry[], stored: Entry[]): Generator<string> {
  const copies = groupBy(stored, ({ text }) => text);
  for (const { text, author, id } of sent) {
    const [first, ...more] = copies.get(text) ?? [];
    copies.delete(text);
    if (more.length > 0) yield `${kind} ${text} is doubled`;
    else if (!first && id !== undefined) yield `${kind} ${text} is lost`;
    else if (first && (first.author !== author || first.id !== (id ?? first.id))) {
      yield `${kind} ${text} has another author or id`;
    }
  }
  for (const text of copies.keys()) yield `${kind} ${text} was never sent`;
}

async function* checkPictures(stored: Post, upload: Upload): AsyncGenerator<string> {
  for (const version of ['image', 'detail', 'thumbnail'] as const) {
    const file = await fetch(stored[version])
      .then(async (response) => (response.ok ? Buffer.from(await response.arrayBuffer()) : null))
      .catch(() => null);
    const isRight =
      file &&
      (version === 'image'
        ? sha256(file) === upload.sha256
        : await shows(file, WIDTHS[version], upload.colour));
    if (!isRight) yield `the ${version} of post ${stored.id} is ${file ? 'damaged' : 'missing'}`;
  }
}

async function* checkPosts(url: string, ledger: Ledger, posts: Post[]): AsyncGenerator<string> {
  yield* compare(
    'post',
    ledger.uploads.map(({ marker, author, id }) => ({ text: marker, author, id })),
    posts.map(({ description, author, id }) => ({
      text: description,
      author: author.username,
      id,
    })),
  );
  const uploads = new Map(ledger.uploads.map((upload) => [upload.marker, upload]));
  const sentComments = groupBy(ledger.comments, ({ postId }) => postId);
  for (const stored of posts) {
    const upload = uploads.get(stored.description);
    if (upload) yield* checkPictures(stored, upload);
    const comments = await readList(`${url}/api/posts/${stored.id}/comments/`, comment);
    yield* compare(
      'comment',
      sentComments.get(stored.id) ?? [],
      comments.map(({ text, author, id }) => ({ text, author: author.username, id })),
    );
    if (stored.comment_count !== comments.length) yield `post ${stored.id} miscounts its comments`;
  }
}

async function* checkLikes(
  url: string,
  ledger: Ledger,
  posts: Post[],
  members: Member[],
): AsyncGenerator<string> {
  const likers = new Map<number, number>();
  for (const { name, token } of members) {
    for (const { id, is_liked } of await readList(`${url}/api/posts/`, post, token)) {
      if (is_liked) likers.set(id, (likers.get(id) ?? 0) + 1);
      const key = likeKey(id, name);
      if (is_liked === (ledger.likes.get(key) ?? false)) continue;
      yield `the ${is_liked ? 'unlike' : 'like'} of ${key} is lost`;
    }
  }
  for (const { id, like_count } of posts) {
    if (like_count !== (likers.get(id) ?? 0)) yield `post ${id} miscounts its likes`;
  }
}

/** Everything that is wrong, in words. Run it once no client is writing. */
export async function audit(url: string, ledger: Ledger, members: Member[]): Promise<string[]> {
  const posts = await readList(`${url}/api/posts/`, post);
  const findings = [...ledger.wrongAnswers];
  for await (const finding of checkPosts(url, ledger, posts)) findings.push(finding);
  for await (const finding of checkLikes(url, ledger, posts, members)) findings.push(finding);
  return findings;
}
