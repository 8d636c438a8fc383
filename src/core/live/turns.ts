import { SLICE_MS } from '../../platform/runtime/time-slice.js';

/** After this many turns the event loop serves others, even if the slice has time left. */
export const TURNS_PER_SLICE = 100;
/** Lets others go on while a turn waits for the database, and leaves most connections to requests. */
const TURNS_AT_ONCE = 4;

export interface TurnTaker {
  readonly caller: string;
  /** Does a bounded piece of its work. It never rejects. */
  takeTurn(): Promise<void>;
}

/** Runs work in slices. Callers alternate, however many takers each has waiting. */
export class Turns<Taker extends TurnTaker> {
  /** Both the callers and their takers are in the order of their turns. */
  readonly #waiting = new Map<string, Set<Taker>>();
  readonly #running = new Map<string, Promise<void>>();
  readonly #onIdle: () => void;
  #isSliceScheduled = false;
  #isStopped = false;
  #sliceEnd = 0;
  #turnsLeft = 0;

  constructor(onIdle: () => void) {
    this.#onIdle = onIdle;
  }

  /** Gives the taker one turn, unless it is already waiting for one. */
  request(taker: Taker): void {
    if (this.#isStopped) return;
    const takers = this.#waiting.get(taker.caller) ?? new Set();
    this.#waiting.set(taker.caller, takers.add(taker));
    this.#scheduleSlice();
  }

  /** Starts no more turns, and resolves when those under way are over. */
  async stop(): Promise<void> {
    this.#isStopped = true;
    this.#waiting.clear();
    await Promise.all(this.#running.values());
  }

  /** The next taker of each waiting caller. */
  *upcoming(): Generator<Taker> {
    for (const [taker] of this.#waiting.values()) if (taker) yield taker;
  }

  #scheduleSlice(): void {
    if (this.#isSliceScheduled) return;
    this.#isSliceScheduled = true;
    setImmediate(() => {
      this.#isSliceScheduled = false;
      this.#sliceEnd = performance.now() + SLICE_MS;
      this.#turnsLeft = TURNS_PER_SLICE;
      this.#startTurn();
    });
  }

  #startTurn(): void {
    if (this.#running.size === 0 && this.#waiting.size === 0) return this.#onIdle();
    const taker = this.#running.size < TURNS_AT_ONCE && this.#next();
    if (!taker) return;
    this.#scheduleSlice();
    if (this.#turnsLeft-- > 0 && performance.now() < this.#sliceEnd) void this.#run(taker);
  }

  #next(): Taker | undefined {
    for (const taker of this.upcoming()) if (!this.#running.has(taker.caller)) return taker;
    return undefined;
  }

  async #run(taker: Taker): Promise<void> {
    const { caller } = taker;
    const takers = this.#waiting.get(caller);
    takers?.delete(taker);
    if (takers?.size === 0) this.#waiting.delete(caller);
    const turn = taker.takeTurn();
    this.#running.set(caller, turn);
    await turn;
    this.#running.delete(caller);
    // To the back of the queue.
    const rest = this.#waiting.get(caller);
    if (rest && this.#waiting.delete(caller)) this.#waiting.set(caller, rest);
    this.#startTurn();
  }
}
