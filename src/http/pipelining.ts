// A client may send requests without waiting for the answers. Node would start them all at once,
// and keep every answer in memory until those before it have been read.
import type { ServerResponse } from 'node:http';
import type { Socket } from 'node:net';

/** With more the connection is closed, since a refusal would have to wait behind them. */
export const MOST_PIPELINED = 128;

const waitingOn = new WeakMap<Socket, number>();

/** Calls `start` once the answers before this one have left. */
export function inOrder(socket: Socket, response: ServerResponse, start: () => void): void {
  if (response.socket) return start();
  const count = (by: number): number => {
    const waiting = (waitingOn.get(socket) ?? 0) + by;
    waitingOn.set(socket, waiting);
    return waiting;
  };
  if (count(1) > MOST_PIPELINED) return void socket.destroy();
  response.once('socket', () => {
    count(-1);
    setImmediate(start);
  });
}
