// What the board tells feed readers and crawlers.
import type { FastifyInstance } from 'fastify';
import { RateLimited } from '../../core/errors/errors.js';
import { spend } from '../../core/limits/rate-limits.js';
import { paceRead } from '../../core/limits/read-pace.js';
import { inTurn } from '../../core/limits/turns.js';
import { albumFeed, boardFeed, userFeed, type Feed } from '../../core/previews/feeds.js';
import type { Ctx } from '../../core/request/context.js';
import type { Config } from '../../platform/config/config.js';
import { publicPath } from '../../platform/config/public-path.js';
import type { Platform } from '../../platform/platform.js';
import { refuse } from '../send-file.js';
import { sendText } from '../static-file.js';
import { ATOM_TYPE, toAtom } from './atom.js';
import { asVisitor, type Params, type PathRequest } from './visitor.js';

const FEEDS: Record<string, (ctx: Ctx, params: Params) => Promise<Feed | null>> = {
  '/feed.atom': boardFeed,
  '/@:name/feed.atom': (ctx, { name = '' }) => userFeed(ctx, name),
  '/albums/:id(^\\d+$)/feed.atom': (ctx, { id }) => albumFeed(ctx, Number(id)),
};

const FEED_HEADERS = {
  'content-type': `${ATOM_TYPE}; charset=utf-8`,
  'cache-control': 'no-cache',
  'content-security-policy': "default-src 'none'",
};

const ROBOTS_HEADERS = { 'content-type': 'text/plain; charset=utf-8', 'cache-control': 'no-cache' };

/** Share pages are not listed: a crawler must fetch one to see its noindex, and so must a chat app. */
const NOT_FOR_ROBOTS = ['/api/', '/api-auth/', '/auth/'];

function robotsText(config: Config): string {
  const paths = config.isPrivate ? ['/'] : NOT_FOR_ROBOTS;
  return `User-agent: *\n${paths.map((path) => `Disallow: ${publicPath(config)}${path}\n`).join('')}`;
}

export function feedRoutes(app: FastifyInstance, platform: Platform): void {
  app.get('/robots.txt', (request, reply) =>
    sendText(request, reply, robotsText(platform.config), ROBOTS_HEADERS),
  );
  for (const [path, load] of Object.entries(FEEDS)) {
    app.get(path, async (request: PathRequest, reply) => {
      const ctx = asVisitor(platform, request);
      try {
        await spend(ctx, 'requests');
        await paceRead(ctx);
        const feed = await load(ctx, request.params);
        if (!feed) return refuse(reply, 404, 'Not found.');
        // Escaping fifty long texts takes milliseconds.
        const atom = await inTurn(ctx, () => toAtom(ctx, feed));
        return await sendText(request, reply, atom, FEED_HEADERS);
      } catch (error) {
        if (!(error instanceof RateLimited)) throw error;
        return refuse(reply.header('retry-after', error.retryAfter), 429, error.message);
      }
    });
  }
}
