import { sql } from '../../platform/db/sql.js';
import type { Ctx } from '../context.js';
import type { Order } from '../cursor.js';
import type { Post } from './post.js';

export type SortKey =
  'publishedAt' | 'created' | 'deletedAt' | 'title' | 'likeCount' | 'commentCount';

export interface Sorting {
  by: SortKey;
  descending: boolean;
}

type Key = NonNullable<Order<Post>['key']>;

const KEYS: Record<Exclude<SortKey, 'title'>, Key> = {
  publishedAt: { column: sql`p.published_at`, type: 'time', of: (post) => post.publishedAt ?? 0 },
  created: { column: sql`p.created`, type: 'time', of: (post) => post.created },
  deletedAt: { column: sql`p.deleted_at`, type: 'time', of: (post) => post.deletedAt ?? 0 },
  likeCount: { column: sql`p.like_count`, type: 'count', of: (post) => post.likeCount },
  commentCount: { column: sql`p.comment_count`, type: 'count', of: (post) => post.commentCount },
};

function titleKey({ db }: Ctx): Key {
  const column = db.dialect.inCodePointOrder(sql`coalesce(p.title, '')`);
  return { column, type: 'text', of: (post) => post.title ?? '' };
}

export function postOrder(ctx: Ctx, { by, descending }: Sorting): Order<Post> {
  return {
    name: by,
    descending,
    idColumn: sql`p.id`,
    key: by === 'title' ? titleKey(ctx) : KEYS[by],
  };
}
