import { ServerResponse, type Server } from 'node:http';
import { Socket } from 'node:net';
import { JoiningMessage } from './small-pieces.js';

const WANTS_UPGRADE = Symbol('wantsUpgrade');
const CAME_TOO_LATE = Symbol('cameTooLate');

/**
 * Once a server listens for upgrades, Node hands it every request that offers one, without its
 * body. Only a WebSocket to /graphql counts here, so that an offer of h2c gets its plain answer.
 */
export class Request extends JoiningMessage {
  declare [WANTS_UPGRADE]: boolean | null;
  declare [CAME_TOO_LATE]: boolean;

  get upgrade(): boolean {
    // Only an upgrade stops Node from parsing the thousands of requests that one read can hold.
    if (this[CAME_TOO_LATE]) return true;
    if (!this[WANTS_UPGRADE]) return false;
    if (this.method === 'CONNECT') return true;
    const isWebSocket =
      this.method === 'GET' && this.headers.upgrade?.toLowerCase() === 'websocket';
    return isWebSocket && /^\/graphql\/?(\?|$)/.test(this.url ?? '');
  }

  set upgrade(value: boolean | null) {
    this[WANTS_UPGRADE] = value;
    this[CAME_TOO_LATE] = this.socket.destroyed;
  }
}

/** Routes an upgrade as any request, so that it is logged and limited, and can be refused. */
export function routeUpgrades(server: Server): void {
  server.on('upgrade', (request, socket, head) => {
    socket.on('error', () => socket.destroy());
    if (!(socket instanceof Socket) || socket.destroyed) return void socket.destroy();
    const response = new ServerResponse(request);
    try {
      response.assignSocket(socket);
    } catch {
      // It was sent behind a request that is still being answered.
      return void socket.destroy();
    }
    if (head.length > 0) socket.unshift(head);
    response.shouldKeepAlive = false;
    response.once('finish', () => socket.destroySoon());
    server.emit('request', request, response);
  });
}
