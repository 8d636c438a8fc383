export const STEPS_PER_ROUND = 25;

/** Runs small steps at once, but only a few in each round of the event loop. The rest wait in order. */
export class Trickle {
  readonly #waiting: (() => void)[] = [];
  #stepsLeft: number;

  /** `onIdle` is called when a round begins with no step waiting. */
  constructor(
    private readonly perRound = STEPS_PER_ROUND,
    private readonly onIdle?: () => unknown,
  ) {
    this.#stepsLeft = perRound;
  }

  run(step: () => void): void {
    if (this.#stepsLeft === 0) return void this.#waiting.push(step);
    if (this.#stepsLeft-- === this.perRound) setImmediate(() => this.#nextRound());
    step();
  }

  #nextRound(): void {
    this.#stepsLeft = this.perRound;
    if (this.#waiting.length === 0) this.onIdle?.();
    for (const step of this.#waiting.splice(0, this.perRound)) this.run(step);
  }
}
