import { Allowance } from '../../core/limits/allowance.js';
import { callerOf } from '../../core/limits/rate-limits.js';
import { oncePer, type Ctx } from '../../core/request/context.js';
import type { Config } from '../../platform/config/config.js';
import { Unavailable } from '../../platform/errors/unavailable.js';
import { requestError } from '../errors.js';
import { isRecord } from './arguments.js';

const MB = 1024 * 1024;

/** 100 posts with 3 comments each, all of whose texts are 10,000 emoji, take 20 MB. */
export const MAX_ANSWER_BYTES = 32 * MB;

/** Answers that are being built or have not been read yet. */
export const MAX_HELD_BYTES_PER_CALLER = 96 * MB;
export const MAX_HELD_BYTES = 160 * MB;

/** An answer takes memory in steps of this. Its first step is free, so a small one is never refused. */
export const STEP_BYTES = MB / 4;

/** Too much to write as JSON in one piece. */
const LARGE_BYTES = MB;

/** What a value takes in memory beside its text. */
export const BYTES_PER_VALUE = 64;

/** The cost guesses the length of some lists. This is how far off the guess may be. */
const VALUES_PER_COST = 4;

const EVERYONE = '';
const heldOf = oncePer((_config: Config) => new Allowance());

// oxlint-disable-next-line no-control-regex -- JSON writes these as two or six characters
const ESCAPED = /["\\\x00-\x1f]/;
/** The quotes of a key, its colon and a comma. */
export const PUNCTUATION_BYTES = 4;
const SHORT_TEXT = 32;
const OTHER_VALUE_BYTES = 8;

/** About how many bytes a value takes in JSON, without the fields of an object. */
export function jsonBytes(value: unknown): number {
  if (typeof value === 'string') {
    if (value.length <= SHORT_TEXT) return value.length + 2;
    return Buffer.byteLength(ESCAPED.test(value) ? JSON.stringify(value) : value) + 2;
  }
  if (!Array.isArray(value)) return OTHER_VALUE_BYTES;
  return value.reduce((sum: number, item) => sum + jsonBytes(item) + 1, 2);
}

/** JSON writes a control character as six. */
const MOST_BYTES_PER_CHARACTER = 6;

/** At least the memory that `Budget` counts for a complete value, from lengths alone. */
export function mostMemoryOf(value: unknown): number {
  let bytes = BYTES_PER_VALUE + OTHER_VALUE_BYTES;
  if (typeof value === 'string') return bytes + MOST_BYTES_PER_CHARACTER * value.length;
  if (Array.isArray(value)) {
    for (const item of value) bytes += mostMemoryOf(item);
  } else if (isRecord(value)) {
    for (const key in value) bytes += key.length + PUNCTUATION_BYTES + mostMemoryOf(value[key]);
  }
  return bytes;
}

/** Counts an answer as it is built, against its own limit and the server's memory. */
export class Budget {
  readonly #config: Config;
  readonly #caller: string;
  #bytes = 0;
  #values = 0;
  #held = 0;

  constructor(ctx: Ctx) {
    this.#config = ctx.config;
    this.#caller = callerOf(ctx);
  }

  get isLarge(): boolean {
    return this.#held > LARGE_BYTES;
  }

  /** Adds one field. Returns the refusal, if the answer may not grow by it. */
  add(bytes: number): Error | undefined {
    this.#bytes += bytes;
    const memory = this.#bytes + ++this.#values * BYTES_PER_VALUE;
    const missing = memory - this.#held - STEP_BYTES;
    if (missing <= 0) return undefined;
    return this.#excess() ?? this.#hold(missing + STEP_BYTES);
  }

  /** Adds a value that is complete, with all that is in it. */
  addWhole(value: unknown, keyBytes = 0): Error | undefined {
    if (typeof value !== 'object' || value === null) return this.add(keyBytes + jsonBytes(value));
    let refusal = this.add(keyBytes + OTHER_VALUE_BYTES);
    if (Array.isArray(value)) {
      for (const item of value) refusal ??= this.addWhole(item);
    } else {
      for (const key in value) {
        refusal ??= this.addWhole(Reflect.get(value, key), key.length + PUNCTUATION_BYTES);
      }
    }
    return refusal;
  }

  /** Call it when the answer has been sent or dropped. */
  release(): void {
    if (this.#held === 0) return;
    for (const holder of [this.#caller, EVERYONE])
      heldOf(this.#config).giveBack(holder, this.#held);
    this.#held = 0;
  }

  #excess(): Error | undefined {
    const maxValues = VALUES_PER_COST * this.#config.maxQueryCost;
    const limit =
      (this.#bytes > MAX_ANSWER_BYTES && `${MAX_ANSWER_BYTES} bytes`) ||
      (this.#values > maxValues &&
        `${maxValues} values (${VALUES_PER_COST} times SHOEBOX_MAX_QUERY_COST)`);
    if (!limit) return undefined;
    const message = `An answer has at most ${limit}. Ask for fewer items or fields.`;
    return requestError('QUERY_TOO_COMPLEX', message);
  }

  #hold(bytes: number): Error | undefined {
    const held = heldOf(this.#config);
    if (!held.take(this.#caller, bytes, MAX_HELD_BYTES_PER_CALLER)) {
      const limit = `${MAX_HELD_BYTES_PER_CALLER} bytes`;
      return new Unavailable(`One caller's unread answers take at most ${limit}.`);
    }
    if (!held.take(EVERYONE, bytes, MAX_HELD_BYTES)) {
      held.giveBack(this.#caller, bytes);
      return new Unavailable(`All unread answers together take at most ${MAX_HELD_BYTES} bytes.`);
    }
    this.#held += bytes;
    return undefined;
  }
}
