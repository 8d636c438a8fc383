// ws keeps a message's parts until its last, and with each part the whole read that it came in.
import type { Socket } from 'node:net';
import type { WebSocket } from 'ws';
import { holdBody } from '../../core/limits/bodies.js';
import type { Config } from '../../platform/config/config.js';

/** Of a frame from a client: a ping's or a pong's, and the longest. */
const HEAD_BYTES = { control: 6, longest: 14 };

/** Clients cut a message every 4 KiB or less often, and a network's packets have over 500 bytes. */
export function partLimits({ maxBodyBytes }: Config): {
  maxFragments: number;
  maxBufferedChunks: number;
} {
  return {
    maxFragments: 16 + Math.ceil(maxBodyBytes / 4096),
    maxBufferedChunks: 256 + Math.ceil(maxBodyBytes / 500),
  };
}

/** Counts what has come since a message began as a body under way. */
export function holdUnfinished(
  config: Config,
  { ws, tcp, address }: { ws: WebSocket; tcp: Socket; address: string },
  onRefusal: (error: unknown) => void,
): void {
  let [keptBytes, messageBytes] = [0, 0];
  let release: (() => void) | undefined;
  function letGo(): void {
    release?.();
    release = undefined;
  }
  function startOver(): void {
    letGo();
    [keptBytes, messageBytes] = [0, 0];
  }
  function onControl({ length }: Buffer): void {
    messageBytes -= HEAD_BYTES.control + length;
    if (messageBytes <= 0) startOver();
  }
  tcp.on('data', ({ length }) => {
    if (ws.readyState !== ws.OPEN) return;
    keptBytes += length;
    messageBytes += length;
    letGo();
    try {
      release = holdBody(config, address, keptBytes - HEAD_BYTES.longest);
    } catch (error) {
      onRefusal(error);
    }
  });
  ws.on('ping', onControl).on('pong', onControl).on('message', startOver).on('close', startOver);
}
