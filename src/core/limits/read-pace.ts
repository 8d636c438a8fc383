// Each small read runs in one piece. Hundreds from one caller would still fill a round of the event loop.
import type { Config } from '../../platform/config/config.js';
import { Trickle } from '../../platform/runtime/trickle.js';
import { oncePer, type Ctx } from '../request/context.js';
import { callerOf } from './rate-limits.js';

export const READS_PER_ROUND = 8;

const tricklesOf = oncePer((_config: Config) => new Map<string, Trickle>());

/** Resolves when this read may start: at once, unless its caller has started several in this round. */
export function paceRead(ctx: Ctx): Promise<void> {
  const [trickles, caller] = [tricklesOf(ctx.config), callerOf(ctx)];
  const trickle =
    trickles.get(caller) ?? new Trickle(READS_PER_ROUND, () => trickles.delete(caller));
  trickles.set(caller, trickle);
  return new Promise((resolve) => trickle.run(resolve));
}
