import { addComment } from '../core/comments/add-comment.js';
import { restorePost } from '../core/posts/delete-post.js';
import { findPost } from '../core/posts/find-post.js';
import { setLiked } from '../core/posts/like-post.js';
import { setPublished } from '../core/posts/publish-post.js';
import { paginateComments } from './comments.js';
import { actionView } from './drf/action-view.js';
import { toApiError } from './drf/errors.js';
import type { Serializer } from './drf/fields.js';
import { PAGING_PARAMETERS } from './drf/pagination.js';
import { submit } from './drf/validation.js';
import { one, pageOf, type Answer, type Call, type View } from './drf/view.js';
import { postIdOf } from './posts.js';
import { commentSerializer, showComment } from './serializers/comment.js';
import { postSerializer, showPost } from './serializers/post.js';

const publishedSerializer: Serializer = {
  name: 'PublishedPost',
  fields: { ...postSerializer.fields, status: { type: 'string', choices: ['published'] } },
};

const likeSerializer: Serializer = {
  name: 'Like',
  fields: {
    status: { type: 'string', choices: ['liked', 'unliked'] },
    like_count: { type: 'integer' },
  },
};

async function comment(call: Call): Promise<Answer> {
  const postId = postIdOf(call);
  try {
    const added = await submit(call, (input) => addComment(call.ctx, { ...input, postId }));
    return { data: showComment(added) };
  } catch (error) {
    // A missing post outranks a bad body. Looking only now spares each good comment a query.
    if ([400, 413, 415].includes(toApiError(error)?.status ?? 500)) {
      await findPost(call.ctx, postId);
    }
    throw error;
  }
}

export const postActionViews: View[] = [
  actionView('/api/posts/:id/add_comment/', 'POST', {
    summary: 'Comment on a post',
    takes: commentSerializer,
    statuses: [201],
    gives: one(commentSerializer),
    handle: comment,
  }),
  actionView('/api/posts/:id/comments/', 'GET', {
    summary: "A post's comments, oldest first",
    parameters: PAGING_PARAMETERS,
    gives: pageOf(commentSerializer),
    handle: async (call) => paginateComments(call, await findPost(call.ctx, postIdOf(call))),
  }),
  actionView('/api/posts/:id/publish/', 'POST', {
    summary: 'Publish a draft',
    gives: one(publishedSerializer),
    async handle(call) {
      const post = await setPublished(call.ctx, postIdOf(call), true);
      return { data: { ...(await showPost(call, post)), status: 'published' } };
    },
  }),
  actionView('/api/posts/:id/like/', 'POST', {
    summary: 'Like a post, or take the like back',
    statuses: [201, 200],
    gives: one(likeSerializer),
    async handle(call) {
      const { liked, post } = await setLiked(call.ctx, postIdOf(call), 'toggle');
      const data = { status: liked ? 'liked' : 'unliked', like_count: post.likeCount };
      return { status: liked ? 201 : 200, data };
    },
  }),
  actionView('/api/posts/:id/restore/', 'POST', {
    summary: 'Take a post back from the bin',
    gives: one(postSerializer),
    handle: async (call) => ({
      data: await showPost(call, await restorePost(call.ctx, postIdOf(call))),
    }),
  }),
];
