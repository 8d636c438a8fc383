import { assertObjectType, type GraphQLSchema } from 'graphql';
import { isShutOut } from '../core/access/audiences.js';
import { loadUser } from '../core/accounts/find-user.js';
import { viewAlbum } from '../core/albums/find-album.js';
import { loadComment } from '../core/comments/find-comment.js';
import { loadNotification } from '../core/notifications/inbox.js';
import type { Ctx } from '../core/request/context.js';
import { checkPageSize } from '../core/paging/pages.js';
import { viewPost } from '../core/posts/store/viewing.js';
import { builder } from './builder.js';
import { globalId, parseGlobalId } from './ids.js';
import { OPEN_TO_GUESTS } from './private-board.js';

const LOADERS = new Map<string, (ctx: Ctx, id: number) => Promise<object | null>>([
  ['User', async (ctx, id) => (isShutOut(ctx) ? null : loadUser(ctx, id))],
  ['Post', viewPost],
  ['Comment', loadComment],
  ['Album', viewAlbum],
  ['Notification', loadNotification],
]);

async function loadNode(ctx: Ctx, given: string): Promise<object | null> {
  const { type, id } = parseGlobalId(given);
  const found = await LOADERS.get(type)?.(ctx, id);
  return found ? { ...found, __typename: type } : null;
}

/** The Relay plugin's `id` gives the same in a promise, and a page has a hundred of them to wait for. */
export function withImmediateIds(schema: GraphQLSchema): GraphQLSchema {
  for (const name of LOADERS.keys()) {
    const type = assertObjectType(schema.getType(name));
    const field = type.getFields()['id'];
    // A type's scopes guard it through each field's resolver, which must then stay.
    const isGuarded = 'authScopes' in Object(type.extensions['pothosOptions']);
    if (field && !isGuarded) field.resolve = ({ id }: { id: number }): string => globalId(name, id);
  }
  return schema;
}

builder.queryFields((t) => ({
  node: t.field({
    type: builder.nodeInterfaceRef(),
    nullable: true,
    description: 'Fetches anything by its id. Null when there is nothing that you may see.',
    args: {
      id: t.arg.id({
        required: true,
        description: 'The `id` of a user, post, comment or notification.',
      }),
    },
    extensions: OPEN_TO_GUESTS,
    resolve: (_, { id }, { ctx }) => loadNode(ctx, id),
  }),
  nodes: t.field({
    type: [builder.nodeInterfaceRef()],
    nullable: { list: false, items: true },
    description: 'As `node`, for several ids, in their order.',
    args: { ids: t.arg.idList({ required: true, description: 'At most 100.' }) },
    extensions: {
      ...OPEN_TO_GUESTS,
      cost: { items: ({ ids }) => (Array.isArray(ids) ? ids.length : 1) },
    },
    resolve(_, { ids }, { ctx }) {
      checkPageSize(ctx, ids.length);
      return ids.map((id) => loadNode(ctx, id));
    },
  }),
}));
