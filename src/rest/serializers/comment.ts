import type { Comment } from '../../core/comments/comment.js';
import { showTime } from '../drf/datetime.js';
import type { Serializer, Shown } from '../drf/fields.js';
import { authorSerializer, showAuthor } from './author.js';

export const commentSerializer = {
  name: 'Comment',
  fields: {
    id: { type: 'integer' },
    text: { type: 'string', source: 'text', required: true },
    author: { type: 'nested', of: authorSerializer },
    created: { type: 'datetime' },
    modified: { type: 'datetime' },
  },
} as const satisfies Serializer;

export const newCommentSerializer: Serializer = {
  name: 'NewComment',
  fields: {
    ...commentSerializer.fields,
    post_id: { type: 'integer', source: 'postId', required: true, writeOnly: true },
  },
};

export function showComment(comment: Comment): Shown<typeof commentSerializer> {
  return {
    id: comment.id,
    text: comment.text,
    author: showAuthor(comment.author),
    created: showTime(comment.created),
    modified: showTime(comment.modified),
  };
}
