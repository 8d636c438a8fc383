import { Readable } from 'node:stream';
import { BAD_TOKEN, hasLostAccess } from './accounts/authenticate.js';
import { refusal } from './actor.js';
import type { Ctx } from './context.js';

/** The connection that a subscription is sent over. */
export interface Line {
  hangUp(): void;
  /** Calls back once it has closed, also if that was earlier. */
  whenClosed(callback: () => void): void;
}

/**
 * Yields what `load` finds for each id announced under `topic`. It loads at delivery, so the
 * listener gets only what it may see by then. One that falls too far behind is hung up on.
 */
export async function watch<Item>(
  ctx: Ctx,
  line: Line,
  topic: string,
  load: (ctx: Ctx, id: number) => Promise<Item | null>,
): Promise<AsyncIterableIterator<Item>> {
  const waiting = new Readable({ objectMode: true, read() {} });
  const stopListening = await ctx.events.listen(topic, (id) => {
    if (waiting.readableLength < ctx.config.maxListenerBacklog) return void waiting.push(id);
    ctx.log.info({ topic }, 'a slow listener was dropped (SHOEBOX_MAX_LISTENER_BACKLOG)');
    stopListening();
    line.hangUp();
  });
  line.whenClosed(() => {
    stopListening();
    waiting.push(null);
  });

  async function* items(ids: AsyncIterable<number>): AsyncGenerator<Item> {
    for await (const id of ids) {
      const item = await load(ctx, id);
      if (!item) continue;
      if (await hasLostAccess(ctx)) throw refusal(BAD_TOKEN);
      yield item;
    }
  }
  return items(waiting);
}
