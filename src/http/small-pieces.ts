// A client chooses how its body is cut, down to one byte a piece. Each piece costs a call and a
// buffer of its own, and Node reads megabytes of them before it turns to anybody else.
import { IncomingMessage } from 'node:http';
import { FREE_BODY_BYTES } from '../core/limits/bodies.js';
import { waitToRead } from './read-turns.js';

const SMALL_BYTES = 1024;
/** A usual body has fewer small pieces, and they are passed on as they come. */
export const FREE_PIECES = 32;
export const JOINED_BYTES = 16 * 1024;
/** After so many, the connection is not read again until its turn. */
const PIECES_PER_TURN = 256;
/** A read of pieces below this size holds thousands. */
const TINY_BYTES = 16;

/** A request that joins the small pieces of its body, and lets others go between them. */
export class JoiningMessage extends IncomingMessage {
  #bytes = 0;
  #onEndedOrLarge: (() => void) | undefined;
  #smallPieces = 0;
  #joined: Buffer | undefined;
  #joinedBytes = 0;
  #isWaiting = false;

  /** As for any stream, null is the end, and false tells Node to stop reading. */
  override push(piece: Buffer | null): boolean {
    const hasRoom = this.#take(piece);
    this.#bytes += piece?.length ?? 0;
    if (this.#onEndedOrLarge) this.whenEndedOrLarge(this.#onEndedOrLarge);
    return hasRoom && !this.#isWaiting;
  }

  /** It needs no reader: Node reads that much of a body by itself. */
  whenEndedOrLarge(callback: () => void): void {
    const isKnown = this.complete || this.#bytes >= FREE_BODY_BYTES;
    this.#onEndedOrLarge = isKnown ? undefined : callback;
    if (isKnown) callback();
  }

  override _read(size: number): void {
    if (!this.#isWaiting) super._read(size);
  }

  /** Node calls it for a body that nobody has read. Its own would take the rest past `push`. */
  _dump(): void {
    this.removeAllListeners('data').resume();
  }

  #take(piece: Buffer | null): boolean {
    if (!piece || piece.length >= SMALL_BYTES || ++this.#smallPieces <= FREE_PIECES) {
      this.#passOnJoined();
      return super.push(piece);
    }
    if (this.#smallPieces % PIECES_PER_TURN === 0) this.#waitForTurn();
    this.#joined ??= Buffer.allocUnsafe(JOINED_BYTES + SMALL_BYTES);
    this.#joinedBytes += piece.copy(this.#joined, this.#joinedBytes);
    return this.#joinedBytes < JOINED_BYTES || this.#passOnJoined();
  }

  #passOnJoined(): boolean {
    if (!this.#joined || this.#joinedBytes === 0) return true;
    const copy = Buffer.from(this.#joined.subarray(0, this.#joinedBytes));
    this.#joinedBytes = 0;
    return super.push(copy);
  }

  #waitForTurn(): void {
    if (this.#isWaiting) return;
    this.#isWaiting = true;
    waitToRead({
      cost: () => this.#smallPieces,
      isSlow: () =>
        !this.complete && !this.socket.destroyed && this.#bytes < TINY_BYTES * this.#smallPieces,
      resume: () => {
        this.#isWaiting = false;
        // With a full buffer, it is the reader who asks for more.
        if (!this.complete && this.readableLength < this.readableHighWaterMark)
          this.socket.resume();
      },
    });
  }
}
