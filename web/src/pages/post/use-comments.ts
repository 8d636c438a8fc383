import { useEffect, useState } from 'preact/hooks';
import { request } from '../../api/client.js';
import {
  CommentAddedDocument,
  CommentsDocument,
  type CommentFragment,
} from '../../api/generated.js';
import { subscribe, useWhileVisible } from '../../api/live.js';
import { attempt } from '../../components/toast.js';

interface Thread {
  /** False until the first page has come, or failed to. */
  ready: boolean;
  /** Oldest first. */
  comments: CommentFragment[];
  /** Undefined when there are no earlier ones. */
  loadEarlier?: () => Promise<void>;
  /** Adds a comment, or replaces it: one's own comes by the mutation and by the subscription. */
  put: (comment: CommentFragment) => void;
  drop: (comment: CommentFragment) => void;
}

/** A post's latest comments, and each new one as it is written. */
export function useComments(postId: string, onNews: () => void): Thread {
  const [comments, setComments] = useState<CommentFragment[]>([]);
  const [ready, setReady] = useState(false);
  const [earlier, setEarlier] = useState<string | null>(null);

  function put(comment: CommentFragment): void {
    setComments((old) =>
      old.some(({ id }) => id === comment.id)
        ? old.map((other) => (other.id === comment.id ? comment : other))
        : [...old, comment],
    );
  }

  function drop(comment: CommentFragment): void {
    setComments((old) => old.filter(({ id }) => id !== comment.id));
  }

  /** With no cursor it starts over from the latest page, so that the list never has a gap. */
  async function load(before: string | null): Promise<void> {
    const { post } = await request(CommentsDocument, { postId, before });
    if (!post) return;
    const { nodes, pageInfo } = post.comments;
    const newest = Math.max(0, ...nodes.map(({ databaseId }) => databaseId));
    setComments((old) => [...nodes, ...old.filter(({ databaseId }) => databaseId > newest)]);
    setEarlier(pageInfo.hasPreviousPage ? pageInfo.startCursor : null);
  }

  const loadLatest = attempt(() => load(null).finally(() => setReady(true)));
  useEffect(loadLatest, [postId]);
  useWhileVisible(
    () =>
      subscribe(
        CommentAddedDocument,
        { postId },
        {
          onConnect: loadLatest,
          onData: ({ commentAdded }) => {
            put(commentAdded);
            onNews();
          },
        },
      ),
    [postId],
  );

  return { ready, comments, put, drop, loadEarlier: earlier ? () => load(earlier) : undefined };
}
