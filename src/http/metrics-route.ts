import { createHash, timingSafeEqual } from 'node:crypto';
import { fastify, type FastifyInstance } from 'fastify';
import { listeningUrl, type Platform } from '../platform/platform.js';
import { listenOn } from './listen.js';
import type { Metrics } from './metrics.js';

const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

function route(app: FastifyInstance, metrics: Metrics, token: string | undefined): void {
  app.get('/metrics', async ({ headers }, reply) => {
    const given = /^Bearer +(.*)/i.exec(headers.authorization ?? '')?.[1] ?? '';
    reply.header('cache-control', 'no-store');
    if (token !== undefined && !timingSafeEqual(digest(given), digest(token))) {
      const detail = 'Send SHOEBOX_METRICS_TOKEN as a Bearer token.';
      return reply.code(401).header('www-authenticate', 'Bearer').send({ detail });
    }
    return reply.type(metrics.contentType).send(await metrics.read());
  });
}

/** Call it before adding routes. With metrics off it loads nothing, and adds no work to a request. */
export async function offerMetrics(app: FastifyInstance, platform: Platform): Promise<void> {
  const { metricsPort, metricsHost, metricsToken } = platform.config;
  if (metricsPort === undefined && metricsToken === undefined) return;
  const metrics = (await import('./metrics.js')).collectMetrics(app, platform);
  if (metricsPort === undefined) return route(app, metrics, metricsToken);

  const side = fastify({ forceCloseConnections: true, connectionTimeout: 60_000 });
  route(side, metrics, metricsToken);
  app.addHook('onClose', () => side.close());
  app.addHook('onReady', async () => {
    const variables = { port: 'SHOEBOX_METRICS_PORT', host: 'SHOEBOX_METRICS_HOST' };
    const port = await listenOn(side, { port: metricsPort, host: metricsHost }, variables);
    platform.log.info({ url: `${listeningUrl(metricsHost, port)}/metrics` }, 'serving metrics');
  });
}
