import { randomUUID } from 'node:crypto';
import { fastify, LogController, type FastifyBaseLogger, type FastifyInstance } from 'fastify';
import { graphqlRoutes } from '../graphql/routes.js';
import type { Platform } from '../platform/platform.js';
import { restRoutes } from '../rest/routes.js';
import { albumZipRoute } from './album-zip.js';
import { boundBodies } from './bodies.js';
import { allowListedOrigins } from './cors.js';
import { galleryRoutes, routableUrl } from './gallery.js';
import { healthRoutes } from './health.js';
import { feedRoutes } from './identity/feeds.js';
import { answerError } from './last-resort.js';
import { Listener } from './listener.js';
import { mediaRoutes } from './media.js';
import { offerMetrics } from './metrics-route.js';
import { logRequests } from './request-log.js';
import { unsubscribeRoute } from './unsubscribe.js';
import { openVisit } from './visit.js';

/** Core checks all input. Fastify's own compilers would only slow the start. */
function noSchemas(): never {
  throw new Error('Routes here take no JSON schema.');
}

export async function buildApp(platform: Platform): Promise<FastifyInstance> {
  const { config, log } = platform;
  const loggerInstance: FastifyBaseLogger = log;
  const app = fastify({
    loggerInstance,
    logController: new LogController({
      disableRequestLogging: true,
      requestIdLogLabel: 'requestId',
    }),
    genReqId: () => randomUUID(),
    trustProxy: config.trustProxy.length > 0 && config.trustProxy,
    serverFactory: (handler) => new Listener(config, handler),
    schemaController: {
      compilersFactory: { buildValidator: noSchemas, buildSerializer: noSchemas },
    },
    rewriteUrl: routableUrl,
    routerOptions: { maxParamLength: 2000 },
  });
  // Each API reads bodies its own way, and only after it has checked who is asking.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', (_request, _body, done) => done(null));

  app.setErrorHandler(answerError);
  logRequests(app, log);
  await offerMetrics(app, platform);
  allowListedOrigins(app, config);
  boundBodies(app, config);
  healthRoutes(app, platform);
  mediaRoutes(app, platform);
  albumZipRoute(app, platform);
  unsubscribeRoute(app, platform);
  graphqlRoutes(app, platform, (request, reply) => openVisit(platform, request, reply, 'graphql'));
  restRoutes(app, platform, (request, reply) => openVisit(platform, request, reply, 'rest'));
  feedRoutes(app, platform);
  galleryRoutes(app, platform);
  return app;
}
