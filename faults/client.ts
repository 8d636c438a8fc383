// One member, who uploads, comments and likes through both APIs, and writes every answer down.
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { form, graphqlBody, httpClient, type Headers } from '../tests/support/client.js';
import {
  likeKey,
  type Colour,
  type Comment,
  type Ledger,
  type Member,
  type Upload,
} from './ledger.js';
import { flatJpeg, sha256 } from './pictures.js';
import { seeded, type Random } from './random.js';

/** The addresses of the servers that are up. */
export type Servers = () => string[];

interface Write {
  path: string;
  body: unknown;
  headers?: Headers;
}

const RETRY_MS = 40;
/** Writes crowd on the newest posts, where their counts are fought over. */
const NEWEST_POSTS = 5;

const UPLOAD = `mutation ($input: CreatePostInput!) {
  payload: createPost(input: $input) { made: post { id: databaseId } userErrors { message } } }`;
const COMMENT = `mutation ($input: AddCommentInput!) {
  payload: addComment(input: $input) { made: comment { id: databaseId } userErrors { message } } }`;
const like = (mutation: string): string => `mutation ($id: ID!) {
  payload: ${mutation}(input: { id: $id }) { made: post { id: databaseId } userErrors { message } } }`;

const made = z.object({ id: z.number() });
const success = z.union([
  made,
  z
    .object({ data: z.object({ payload: z.object({ made }) }) })
    .transform(({ data }) => data.payload.made),
]);

function byGraphql(query: string, variables: object): Write {
  return { path: '/graphql', body: graphqlBody(query, variables) };
}

export class Client {
  readonly #random: Random;
  /** Apart from the choice of writes, which must not depend on how many tries each takes. */
  readonly #route: Random;
  #writes = 0;

  constructor(
    private readonly member: Member,
    private readonly servers: Servers,
    private readonly ledger: Ledger,
    seed: string,
  ) {
    this.#random = seeded(`${seed} writes of ${member.name}`);
    this.#route = seeded(`${seed} routes of ${member.name}`);
  }

  /** Makes one write, of a random kind. */
  async act(): Promise<void> {
    const postId = this.ledger.postIds.at(-1 - this.#random(NEWEST_POSTS));
    const kind = this.#random(5);
    if (postId === undefined || kind === 0) await this.upload();
    else if (kind <= 2) await this.comment(postId);
    else await this.toggleLike(postId);
  }

  async upload(): Promise<void> {
    const colour: Colour = [this.#random(256), this.#random(256), this.#random(256)];
    const bytes = await flatJpeg(colour);
    const marker = this.#newMarker();
    const upload: Upload = { marker, author: this.member.name, sha256: sha256(bytes), colour };
    this.ledger.uploads.push(upload);
    const fields = { image: new File([bytes], 'photo.jpg'), description: marker };
    upload.id = await this.#insist(
      this.#random(2) === 0
        ? { path: '/api/posts/', body: form(fields), headers: { 'idempotency-key': marker } }
        : byGraphql(UPLOAD, { input: { ...fields, idempotencyKey: marker } }),
    );
    if (upload.id === undefined) return;
    this.ledger.postIds.push(upload.id);
    this.ledger.answered.uploads++;
  }

  /** Sent once: a comment has no idempotency key. */
  async comment(postId: number): Promise<void> {
    const text = this.#newMarker();
    const comment: Comment = { text, postId, author: this.member.name };
    this.ledger.comments.push(comment);
    const answer = await this.#try(
      this.#random(2) === 0
        ? { path: `/api/posts/${postId}/add_comment/`, body: { text } }
        : byGraphql(COMMENT, { input: { postId, text } }),
    );
    if (typeof answer !== 'number') return;
    comment.id = answer;
    this.ledger.answered.comments++;
  }

  async toggleLike(postId: number): Promise<void> {
    const key = likeKey(postId, this.member.name);
    const wish = !this.ledger.likes.get(key);
    const write = byGraphql(like(wish ? 'likePost' : 'unlikePost'), { id: postId });
    if ((await this.#insist(write)) === undefined) return;
    this.ledger.likes.set(key, wish);
    this.ledger.answered.likes++;
  }

  #newMarker(): string {
    return `${this.member.name}-${++this.#writes}`;
  }

  /** Repeats a write that is safe to repeat until it is answered. */
  async #insist(write: Write): Promise<number | undefined> {
    for (;;) {
      const answer = await this.#try(write);
      if (answer !== 'unanswered') return answer === 'wrong' ? undefined : answer;
    }
  }

  async #server(): Promise<string> {
    for (;;) {
      const urls = this.servers();
      const url = urls[this.#route(urls.length || 1)];
      if (url) return url;
      await sleep(RETRY_MS);
    }
  }

  async #try({ path, body, headers }: Write): Promise<number | 'unanswered' | 'wrong'> {
    const authorization = `Token ${this.member.token}`;
    const answer = await httpClient(await this.#server(), { authorization })
      .post(path, body, headers)
      .then(async (response) => ({ status: response.status, text: await response.text() }))
      .catch(() => undefined);
    if (!answer || answer.status === 503) {
      this.ledger.unanswered[answer ? 'refused' : 'cutOff']++;
      await sleep(RETRY_MS);
      return 'unanswered';
    }
    const id =
      answer.status < 300 ? success.safeParse(JSON.parse(answer.text)).data?.id : undefined;
    if (id !== undefined) return id;
    this.ledger.wrongAnswers.push(`${path} answered ${answer.status}: ${answer.text}`);
    return 'wrong';
  }
}
