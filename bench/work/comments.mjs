import { ask, json } from '../measure/client.mjs';
import { USUAL } from '../sizes.mjs';
import { scatter } from './in-turn.mjs';

export function commentOn(postId, number) {
  const text = `What a view, for time number ${number}`;
  return {
    path: '/api/comments/',
    ...json({ post_id: postId, text }),
    status: 201,
    isRight: (comment) => comment.text === text && comment.author.username === 'user1',
  };
}

/** Comments on posts all over the board. `confirm` checks afterwards that each was stored. */
export function commenting(server) {
  const nextPost = scatter(USUAL.posts);
  let sent = 0;
  return {
    next: () => commentOn(nextPost() + 1, ++sent),
    confirm: () =>
      ask(server, {
        path: '/api/comments/?page_size=1',
        isRight: ({ count }) => count === USUAL.comments + sent,
      }),
  };
}
