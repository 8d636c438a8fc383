// What the clients sent, and what they were told. The audit holds the board against it.

export interface Member {
  name: string;
  token: string;
}

export type Colour = [red: number, green: number, blue: number];

export interface Upload {
  /** Unique. It is the post's description and its idempotency key. */
  marker: string;
  author: string;
  sha256: string;
  colour: Colour;
  /** The id in the answer, once there is one. */
  id?: number;
}

export interface Comment {
  /** Unique. */
  text: string;
  author: string;
  postId: number;
  id?: number;
}

export class Ledger {
  readonly uploads: Upload[] = [];
  readonly comments: Comment[] = [];
  /** The ids of answered uploads. */
  readonly postIds: number[] = [];
  /** The last answered wish, by `likeKey`. */
  readonly likes = new Map<string, boolean>();
  readonly answered = { uploads: 0, comments: 0, likes: 0 };
  /** Tries that got a 503, and tries whose connection failed. */
  readonly unanswered = { refused: 0, cutOff: 0 };
  /** Answers that no fault excuses, such as a 500. */
  readonly wrongAnswers: string[] = [];
}

export function likeKey(postId: number, name: string): string {
  return `post ${postId} by ${name}`;
}
