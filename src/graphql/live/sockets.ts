// GraphQL over WebSocket, by the graphql-ws protocol. Loaded when the first client asks for it.
import type { FastifyReply, FastifyRequest } from 'fastify';
import { parse } from 'graphql';
import { CloseCode, handleProtocols, makeServer, type Server } from 'graphql-ws';
import { isAsyncIterable } from 'graphql-yoga';
import { WebSocketServer, type ServerOptions, type WebSocket } from 'ws';
import { hasMoreValuesThan } from '../../core/input/json.js';
import { holdBody } from '../../core/limits/bodies.js';
import { countSocket } from '../../core/live/socket-limits.js';
import type { Ctx } from '../../core/request/context.js';
import type { Config } from '../../platform/config/config.js';
import { Trickle } from '../../platform/runtime/trickle.js';
import type { OpenVisit } from '../context.js';
import { badRequest, publicError } from '../errors.js';
import { maxJsonValues, SHORT_BODY_BYTES, tooManyValues } from '../limits/body.js';
import { nextTurn } from '../limits/turns.js';
import { schema } from '../schema.js';
import { formatResult } from './result.js';
import { runOperation, type Session, type Yoga } from './socket-operation.js';
import { socketVisits } from './socket-visits.js';
import { Socket } from './socket.js';
import { holdUnfinished, partLimits } from './unfinished-messages.js';

const INIT_WAIT_MS = 10_000;
/** For a client to answer our closing frame. */
const CLOSE_WAIT_MS = 1000;
/** An id is repeated in every message of its operation. */
const MAX_ID_LENGTH = 200;
const TRY_AGAIN_LATER = 1013;

/** Yoga parses the real document. graphql-ws only wants one in which to find an operation. */
const STAND_IN = parse('{ __typename }');

interface Client extends Session {
  /** Of the handshake, and then of the caller that `connection_init` names. */
  ctx: Ctx;
  hasSpoken: boolean;
  identify: (authorization: string | undefined) => Promise<void>;
}

function closeFor(error: unknown, { socket, ctx, requestId }: Client): void {
  const { message, extensions } = publicError(error, ctx.log, requestId);
  const code = 'retryAfter' in extensions ? TRY_AGAIN_LATER : CloseCode.InternalServerError;
  socket.close(code, message);
}

function protocolServer(config: Config): Server<Client> {
  return makeServer<Record<string, unknown>, Client>({
    connectionInitWaitTimeout: Math.min(INIT_WAIT_MS, config.clientTimeoutMs),
    async onConnect({ connectionParams: params, extra: client }) {
      const authorization = params?.['authorization'] ?? params?.['Authorization'] ?? undefined;
      if (authorization !== undefined && typeof authorization !== 'string') return false;
      await client.identify(authorization);
      return true;
    },
    async onSubscribe(context, id, payload) {
      const client = context.extra;
      if (id.length > MAX_ID_LENGTH)
        return [badRequest(`An id has at most ${MAX_ID_LENGTH} characters.`)];
      const isWanted = (): boolean => id in context.subscriptions;
      const outcome = await client.socket.during(runOperation(client, id, payload, isWanted));
      return 'errors' in outcome
        ? outcome.errors
        : { schema, document: STAND_IN, rootValue: outcome.end };
    },
    execute: ({ rootValue }) => (isAsyncIterable<never>(rootValue) ? rootValue : {}),
    onError: ({ extra }, _id, _payload, errors) => formatResult({ errors }, extra).errors,
  });
}

/** A server's open WebSockets. */
export class Sockets {
  readonly #config: Config;
  readonly #yoga: Yoga;
  readonly #openVisit: OpenVisit;
  readonly #handshakes: WebSocketServer;
  readonly #protocol: Server<Client>;
  readonly #open = new Set<Socket>();
  /** One socket can take a hundred subscriptions with it. */
  readonly #leaving = new Trickle();
  #isClosing = false;

  constructor(config: Config, yoga: Yoga, openVisit: OpenVisit) {
    this.#config = config;
    this.#yoga = yoga;
    this.#openVisit = openVisit;
    this.#protocol = protocolServer(config);
    const options: ServerOptions & { closeTimeout: number } = {
      noServer: true,
      clientTracking: false,
      handleProtocols,
      maxPayload: config.maxBodyBytes,
      ...partLimits(config),
      allowSynchronousEvents: false,
      autoPong: false,
      closeTimeout: CLOSE_WAIT_MS,
    };
    this.#handshakes = new WebSocketServer(options);
  }

  /** Answers a handshake. If it throws, the refusal is still to be sent. */
  async accept(request: FastifyRequest, reply: FastifyReply): Promise<void> {
    const tcp = request.raw.socket;
    const { ctx, open } = await socketVisits(this.#openVisit, request, reply);
    if (tcp.destroyed) return void reply.hijack();
    const place = countSocket(ctx);
    tcp.once('close', place.leave);
    reply.hijack();
    this.#handshakes.handleUpgrade(request.raw, tcp, Buffer.alloc(0), (ws) => {
      // For the log and the metrics: ws has sent the real head.
      reply.raw.writeHead(101);
      let authorization: string | undefined;
      const client: Client = {
        ctx,
        hasSpoken: false,
        socket: new Socket(this.#config, ws, tcp, this.#leaving),
        yoga: this.#yoga,
        requestId: request.id,
        openVisit: () => open(authorization),
        async identify(given) {
          authorization = given;
          client.ctx = (await client.openVisit()).ctx;
          place.moveTo(client.ctx);
        },
      };
      const { address } = ctx.client;
      holdUnfinished(this.#config, { ws, tcp, address }, (error) => closeFor(error, client));
      this.#serve(ws, client);
    });
  }

  /** Ends subscriptions, and lets other operations finish within the shutdown's time. */
  close(): void {
    this.#isClosing = true;
    for (const socket of this.#open) void socket.leave();
    setTimeout(() => {
      for (const socket of this.#open) socket.hangUp();
    }, this.#config.shutdownTimeoutMs).unref();
  }

  #serve({ protocol }: WebSocket, client: Client): void {
    const { socket } = client;
    const closed = this.#protocol.opened(
      {
        protocol,
        send: (text) => socket.send([text]),
        close: (code, reason) => socket.close(code, reason),
        onMessage: (handle) => socket.onMessage((data) => this.#receive(client, data, handle)),
      },
      client,
    );
    this.#open.add(socket);
    socket.whenClosed(() => {
      this.#open.delete(socket);
      void closed();
    });
    if (this.#isClosing) void socket.leave();
  }

  async #receive(
    client: Client,
    data: Buffer,
    handle: (text: string) => Promise<void>,
  ): Promise<void> {
    const { ctx, socket } = client;
    try {
      const release = holdBody(this.#config, ctx.client.address, data.length);
      const cancel = release && socket.whenClosed(release);
      if (data.length > SHORT_BODY_BYTES) await nextTurn(ctx);
      const text = data.toString();
      if (hasMoreValuesThan(text, maxJsonValues(this.#config))) {
        return socket.close(CloseCode.BadRequest, tooManyValues(this.#config).message);
      }
      // graphql-ws keeps the first message for as long as the socket is open.
      const isKept = !client.hasSpoken;
      client.hasSpoken = true;
      const onHandled = (): void => {
        if (isKept || !socket.isOpen) return;
        cancel?.();
        release?.();
      };
      // For a subscription it resolves only at the end.
      handle(text).then(onHandled, (error: unknown) => closeFor(error, client));
    } catch (error) {
      closeFor(error, client);
    }
  }
}
