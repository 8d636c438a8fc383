import { Unavailable } from '../../platform/errors/unavailable.js';

interface Bounds {
  perCaller: number;
  inAll: number;
  /** What takes the memory, for the refusal. */
  what: string;
}

/** Memory that callers keep the server holding, for as long as they like. */
export class HeldBytes {
  readonly #byCaller = new Map<string, number>();
  #inAll = 0;

  constructor(private readonly bounds: Bounds) {}

  /** Gives the function that ends the reservation. A caller who holds nothing is never refused. */
  reserve(caller: string, bytes: number): () => void {
    const { perCaller, inAll, what } = this.bounds;
    const own = this.#byCaller.get(caller) ?? 0;
    if (own > 0 && own + bytes > perCaller) {
      throw new Unavailable(`One caller's ${what} take at most ${perCaller} bytes.`);
    }
    if (own > 0 && this.#inAll + bytes > inAll) {
      throw new Unavailable(`All ${what} together take at most ${inAll} bytes.`);
    }
    this.#change(caller, bytes);
    return () => this.#change(caller, -bytes);
  }

  #change(caller: string, by: number): void {
    const own = (this.#byCaller.get(caller) ?? 0) + by;
    this.#inAll += by;
    if (own > 0) this.#byCaller.set(caller, own);
    else this.#byCaller.delete(caller);
  }
}
