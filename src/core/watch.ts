import { Readable } from 'node:stream';
import { sql } from '../platform/db/sql.js';
import type { Ctx } from './context.js';

/** How many announcements may wait for one listener. */
const MOST_WAITING = 1000;

/** A subscription must not outlive the token that opened it. */
async function isRevoked({ actor, db }: Ctx): Promise<boolean> {
  if (actor.kind !== 'member') return false;
  const rows = await db.rows(sql`SELECT 1 FROM credentials c JOIN users u ON u.id = c.user_id
    WHERE c.id = ${actor.credentialId} AND u.is_active AND coalesce(c.expires > ${new Date()}, TRUE)`);
  return rows.length === 0;
}

/**
 * Yields what `load` finds for each id announced under `topic`. It loads at delivery, so the
 * listener gets only what it may see by then. `onTooSlow` is called in place of buffering more.
 */
export async function watch<Item>(
  ctx: Ctx,
  topic: string,
  load: (ctx: Ctx, id: number) => Promise<Item | null>,
  onTooSlow: () => void,
): Promise<AsyncIterableIterator<Item>> {
  const waiting = new Readable({ objectMode: true, highWaterMark: MOST_WAITING, read() {} });
  const stopListening = await ctx.events.listen(topic, (id) => {
    if (waiting.push(id)) return;
    stop();
    onTooSlow();
  });
  function stop(): void {
    stopListening();
    waiting.push(null);
  }
  const ids: AsyncIterator<number> = waiting[Symbol.asyncIterator]();
  // Not a generator, whose `return` would wait for the next announcement.
  const items: AsyncIterableIterator<Item> = {
    async next() {
      for (let id = await ids.next(); !id.done; id = await ids.next()) {
        if (await isRevoked(ctx)) break;
        const item = await load(ctx, id.value);
        if (item) return { done: false, value: item };
      }
      stop();
      return { done: true, value: undefined };
    },
    async return() {
      stop();
      return { done: true, value: undefined };
    },
    [Symbol.asyncIterator]: () => items,
  };
  return items;
}
