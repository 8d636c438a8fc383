// A request's body is in memory from its first byte until its answer, and the client sets the pace.
import type { Config } from '../../platform/config/config.js';
import { oncePer } from '../request/context.js';
import { HeldBytes } from './held-bytes.js';

/** A connection takes about as much by itself. */
export const FREE_BODY_BYTES = 16 * 1024;
/** Of the largest size. As text and as values, each takes a few times that. */
export const BODIES_PER_ADDRESS = 64;
const BODIES_IN_ALL = 128;

const heldOn = oncePer(
  ({ maxBodyBytes }: Config) =>
    new HeldBytes({
      perCaller: BODIES_PER_ADDRESS * maxBodyBytes,
      inAll: BODIES_IN_ALL * maxBodyBytes,
      what: 'requests under way',
    }),
);

/** By address, since it comes before any token is looked at. Gives the function that ends the hold. */
export function holdBody(config: Config, address: string, bytes: number): (() => void) | undefined {
  return bytes > FREE_BODY_BYTES ? heldOn(config).reserve(address, bytes) : undefined;
}
