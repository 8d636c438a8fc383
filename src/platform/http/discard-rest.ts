import type { IncomingMessage } from 'node:http';
import { finished } from 'node:stream/promises';

const LINGER_MS = 30_000;

/**
 * Throws away the rest of a body. Many clients read no answer until they have sent it all, and
 * would see only a reset if the connection closed on them. One that sends for ever is cut off.
 */
export async function discardRest(request: IncomingMessage): Promise<void> {
  const timer = setTimeout(() => request.destroy(), LINGER_MS).unref();
  await finished(request.resume()).catch(() => {});
  clearTimeout(timer);
}
