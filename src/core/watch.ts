import { Readable } from 'node:stream';
import type { Ctx } from './context.js';

/** How many announcements may wait for one listener. */
const MOST_WAITING = 1000;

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
  return {
    async next() {
      for (let id = await ids.next(); !id.done; id = await ids.next()) {
        const item = await load(ctx, id.value);
        if (item) return { done: false, value: item };
      }
      return { done: true, value: undefined };
    },
    async return() {
      stop();
      return { done: true, value: undefined };
    },
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}
