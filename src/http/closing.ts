import type { IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import { discardRest } from '../platform/http/discard-rest.js';
import type { Trickle } from '../platform/runtime/trickle.js';

/**
 * Makes a connection close in its turn. Thousands can end at once, as when a proxy restarts, and
 * Node would shut, close and report them all in one round of the event loop.
 */
export function closeInTurn(socket: Socket, closing: Trickle): void {
  // These are a stream's own two last steps, and each tells by a callback when it is done.
  const shutDown = socket._final.bind(socket);
  const close = socket._destroy.bind(socket);
  socket._final = (done) => closing.run(() => shutDown(done));
  socket._destroy = (error, done) => closing.run(() => close(error, done));
}

/** Node closes a connection after its last answer, even while that request's body is still coming. */
export function closeAfterBody(socket: Socket, answered: () => IncomingMessage | undefined): void {
  const close = socket.destroySoon.bind(socket);
  socket.destroySoon = () => {
    const request = answered();
    if (!request || request.complete) return close();
    socket.end();
    void discardRest(request.unpipe()).then(close);
  };
}
