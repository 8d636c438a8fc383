import { Server, type RequestListener, type ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import type { Config } from '../platform/config/config.js';
import { errorCode } from '../platform/errors/error-code.js';
import { Trickle } from '../platform/runtime/trickle.js';
import { closeAfterBody, closeInTurn } from './closing.js';
import { pipelines } from './pipelining.js';
import { Request, routeUpgrades } from './upgrades.js';

/** Node's HTTP server, with time limits on clients and a `close` that waits only for answers. */
export class Listener extends Server {
  /** Every connection, with the answer that it waits for. */
  readonly #answers = new Map<Socket, ServerResponse | undefined>();
  readonly #config: Config;
  #isClosing = false;

  constructor(config: Config, handler: RequestListener) {
    const { clientTimeoutMs, requestTimeoutMs, keepAliveMs } = config;
    super({
      IncomingMessage: Request,
      headersTimeout: Math.min(clientTimeoutMs, requestTimeoutMs),
      requestTimeout: requestTimeoutMs,
      keepAliveTimeout: keepAliveMs,
      connectionsCheckingInterval: Math.min(clientTimeoutMs, requestTimeoutMs, 1000),
    });
    this.#config = config;
    this.setTimeout(clientTimeoutMs, (socket) => this.#onSilence(socket));
    const closing = new Trickle();
    this.on('connection', (socket) => {
      closeInTurn(socket, closing);
      closeAfterBody(socket, () => (this.#isClosing ? undefined : this.#answers.get(socket)?.req));
      this.#answers.set(socket, undefined);
      socket.once('close', () => this.#answers.delete(socket));
    });
    const pipelineOf = pipelines();
    this.on('request', (request, response) =>
      pipelineOf(request.socket).add(response, () => {
        // One that waits for its turn to close is still read, and could not be answered.
        if (request.socket.destroyed) return;
        this.#track(request.socket, response);
        handler(request, response);
      }),
    );
    routeUpgrades(this);
    this.on('clientError', (error, socket: Socket) => {
      if (errorCode(error) === 'ERR_HTTP_REQUEST_TIMEOUT') this.#onOverdue(socket);
    });
  }

  /** Node's own spares a connection that has sent nothing, and cuts an answer that is still leaving. */
  override closeIdleConnections(): void {
    for (const [socket, answer] of this.#answers) if (!answer) socket.destroy();
  }

  override close(callback?: (error?: Error) => void): this {
    this.#isClosing = true;
    for (const answer of this.#answers.values()) if (answer) answer.shouldKeepAlive = false;
    const deadline = setTimeout(() => this.closeAllConnections(), this.#config.shutdownTimeoutMs);
    return super.close((error) => {
      clearTimeout(deadline);
      callback?.(error);
    });
  }

  #track(socket: Socket, answer: ServerResponse): void {
    this.#answers.set(socket, answer);
    answer.on('close', () => {
      if (this.#answers.get(socket) !== answer) return;
      this.#answers.set(socket, undefined);
      if (this.#isClosing) socket.destroySoon();
    });
  }

  #onSilence(socket: Socket): void {
    const answer = this.#answers.get(socket);
    if (!answer || socket.writableLength > 0) socket.destroy();
    else if (!answer.req.complete) this.#refuse(socket, this.#clientLimit());
    // Otherwise the silence is ours: a photo waits its turn, or a subscription has no news.
  }

  #onOverdue(socket: Socket): void {
    const wholeLimit = `${this.#config.requestTimeoutMs} ms (SHOEBOX_REQUEST_TIMEOUT_MS)`;
    this.#refuse(socket, this.#answers.get(socket) ? wholeLimit : this.#clientLimit());
  }

  #clientLimit(): string {
    return `${this.#config.clientTimeoutMs} ms (SHOEBOX_CLIENT_TIMEOUT_MS)`;
  }

  #refuse(socket: Socket, limit: string): void {
    if (socket.writable && !this.#answers.get(socket)?.headersSent) {
      const body = JSON.stringify({ detail: `The client kept the server waiting for ${limit}.` });
      socket.write(
        'HTTP/1.1 408 Request Timeout\r\nConnection: close\r\nContent-Type: application/json\r\n' +
          `Content-Length: ${body.length}\r\n\r\n${body}`,
      );
    }
    socket.destroy();
  }
}
