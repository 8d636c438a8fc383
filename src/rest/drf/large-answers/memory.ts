// Bounds the memory of the large answers that are being written, or that their clients have not read.
import { HeldBytes } from '../../../core/limits/held-bytes.js';
import { callerOf } from '../../../core/limits/rate-limits.js';
import { oncePer, type Ctx } from '../../../core/request/context.js';
import type { Config } from '../../../platform/config/config.js';

const MB = 2 ** 20;

/** An answer up to this size is simply sent from memory. */
export const SMALL_ANSWER_BYTES = MB / 4;

const heldOn = oncePer(
  (_config: Config) =>
    new HeldBytes({ perCaller: 96 * MB, inAll: 192 * MB, what: 'unread answers' }),
);

/** Gives the function that ends the reservation. */
export function reserveMemory(ctx: Ctx, bytes: number): () => void {
  return heldOn(ctx.config).reserve(callerOf(ctx), bytes);
}
