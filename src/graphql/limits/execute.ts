// Runs one operation, or one event of a subscription, within the limits. It knows no transport.
import { locatedError, type ExecutionArgs, type ExecutionResult } from 'graphql';
import { oncePer, type Ctx } from '../../core/request/context.js';
import { requesterOf } from '../../core/limits/slow-reader.js';
import type { Config } from '../../platform/config/config.js';
import { FairQueue } from '../../platform/runtime/fair-queue.js';
import { within } from '../../platform/runtime/within.js';
import type { GraphQLContext } from '../context.js';
import type { Answer } from './answer.js';
import type { Assessment } from './assess.js';
import { Budget, mostMemoryOf, STEP_BYTES } from './budget.js';
import { METER } from './limit-fields.js';
import { Meter } from './meter.js';
import { MAX_WAITING } from './turns.js';
import { QUICK_WORK, SLICE_WORK } from './work.js';

export type Execute = (args: ExecutionArgs) => ExecutionResult | Promise<ExecutionResult>;

/** An execution holds rows between its slices, so only a few are under way at once. */
const queuesOf = oncePer((_config: Config) => ({
  short: new FairQueue({ concurrency: 16, ...MAX_WAITING }),
  long: new FairQueue({ concurrency: 4, ...MAX_WAITING }),
}));
const LONG_WORK = 2 * SLICE_WORK;

/** A large answer keeps its place for this long, so that a client who reads is not outrun. */
const SENDING_MS = 500;

/**
 * A quick operation has so few fields that they cannot hold anyone up, and its long texts take no
 * more memory until they are written. So it runs with no meter, and its answer is counted after.
 */
async function runQuickly(execute: Execute, args: ExecutionArgs, ctx: Ctx): Promise<Answer> {
  const budget = new Budget(ctx);
  try {
    const result = await execute(args);
    const refusal = mostMemoryOf(result.data) > STEP_BYTES && budget.addWhole(result.data);
    if (refusal) throw refusal;
    return { result, isLarge: budget.isLarge, release: () => budget.release() };
  } catch (error) {
    budget.release();
    const result = { data: null, errors: [locatedError(error, undefined)] };
    return { result, isLarge: false, release: () => undefined };
  }
}

function runInSlices(execute: Execute, args: ExecutionArgs, ctx: Ctx): Promise<Answer> {
  return new Promise((resolve) => {
    const answer = (result: ExecutionResult): void =>
      resolve({ result, isLarge: meter.budget.isLarge, release: () => meter.budget.release() });
    const meter = new Meter(ctx, answer);
    const contextValue = Object.assign({ [METER]: meter }, args.contextValue);
    const start = async (): Promise<void> => {
      const result = await execute({ ...args, contextValue });
      // An error that empties its parents ends the execution while their other fields go on.
      meter.halt();
      answer(result);
    };
    start().catch((error: unknown) => meter.stop(error));
  });
}

function runInQueue(queue: FairQueue, ctx: Ctx, start: () => Promise<Answer>): Promise<Answer> {
  return new Promise((resolve) => {
    const task = async (): Promise<void> => {
      const answer = await start();
      if (!answer.isLarge) return resolve(answer);
      const released = new Promise<void>((onRelease) =>
        resolve({ ...answer, release: () => onRelease(answer.release()) }),
      );
      await within(SENDING_MS, released);
    };
    queue.run(requesterOf(ctx), task).catch((error: unknown) => {
      const result = { errors: [locatedError(error, undefined)] };
      resolve({ result, isLarge: false, release: () => undefined });
    });
  });
}

/** `assessment` comes from `assess`, and has no errors. */
export async function executeWithinLimits(
  execute: Execute,
  args: ExecutionArgs & { contextValue: Pick<GraphQLContext, 'ctx' | 'multipart'> },
  { work, extensions }: Assessment,
): Promise<Answer> {
  const { ctx, multipart } = args.contextValue;
  const isQuick = work <= QUICK_WORK;
  const start = (): Promise<Answer> => (isQuick ? runQuickly : runInSlices)(execute, args, ctx);
  // A request that waits for its files would keep its place for as long as the client likes.
  const answer = await (isQuick || multipart
    ? start()
    : runInQueue(queuesOf(ctx.config)[work > LONG_WORK ? 'long' : 'short'], ctx, start));
  if (extensions) answer.result.extensions = extensions;
  return answer;
}
