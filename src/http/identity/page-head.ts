// The title and the Open Graph tags of a gallery page. Chat apps run no scripts, so the server writes them.
import { RateLimited } from '../../core/errors/errors.js';
import { paceRead } from '../../core/limits/read-pace.js';
import { spend } from '../../core/limits/rate-limits.js';
import { PREVIEW_TYPE } from '../../core/previews/picture.js';
import {
  previewAlbum,
  previewPost,
  previewShared,
  previewUser,
  type Preview,
} from '../../core/previews/previews.js';
import { summaryOf } from '../../core/previews/words.js';
import type { Ctx } from '../../core/request/context.js';
import { DEFAULT_IDENTITY, readIdentity, type Identity } from '../../core/site/identity.js';
import type { Platform } from '../../platform/platform.js';
import { within } from '../../platform/runtime/within.js';
import { ATOM_TYPE } from './atom.js';
import { markup, type Markup } from './markup.js';
import { asVisitor, type Params, type PathRequest } from './visitor.js';

/** A slow or missing database costs the page its tags, and not the page. */
const PATIENCE_MS = 3000;

type LoadPreview = (ctx: Ctx, params: Params) => Promise<Preview | null>;

/** By the page's route. */
const PREVIEWS: Partial<Record<string, LoadPreview>> = {
  '/posts/:id(^\\d+$)': (ctx, { id }) => previewPost(ctx, Number(id)),
  '/albums/:id(^\\d+$)': (ctx, { id }) => previewAlbum(ctx, Number(id)),
  '/s/:token': (ctx, { token = '' }) => previewShared(ctx, token),
  '/@*': (ctx, params) => previewUser(ctx, params['*']?.replace(/\/$/, '') ?? ''),
};

function tagsOf(ctx: Ctx, url: string, site: Identity, preview: Preview | null): Markup {
  const { name } = site;
  const description = preview?.description ?? summaryOf(site.description);
  const { picture, feedPath } = preview ?? {};
  const properties = {
    site_name: name,
    type: preview?.type ?? 'website',
    title: preview?.title ?? name,
    description,
    url,
    image: picture?.url,
    'image:type': picture && PREVIEW_TYPE,
    'image:width': picture?.width,
    'image:height': picture?.height,
    'image:alt': picture?.alt,
  };
  const feed = (path: string, title: string): Markup =>
    markup`<link rel="alternate" type="${ATOM_TYPE}" title="${title}" href="${ctx.origin}${path}" />`;
  const tags = [
    markup`<title>${preview ? `${preview.title} · ${name}` : name}</title>`,
    // The gallery reads this one.
    markup`<meta name="application-name" content="${name}" data-description="${site.description}" />`,
    description && markup`<meta name="description" content="${description}" />`,
    ...Object.entries(properties).map(
      ([key, value]) => value && markup`<meta property="og:${key}" content="${value}" />`,
    ),
    picture && markup`<meta name="twitter:card" content="summary_large_image" />`,
    preview && feedPath ? feed(feedPath, preview.title) : undefined,
    !ctx.config.isPrivate && feed('/feed.atom', name),
  ];
  return markup`${tags.filter(Boolean).map((tag, index) => [index > 0 && '\n    ', tag])}`;
}

/** `route` is the page's entry in the gallery's list. It never fails. */
export async function pageHead(
  platform: Platform,
  request: PathRequest,
  route: string,
): Promise<string> {
  const ctx = asVisitor(platform, request);
  let site = DEFAULT_IDENTITY;
  let preview: Preview | null = null;
  async function read(load: LoadPreview | undefined): Promise<void> {
    site = await readIdentity(ctx.db);
    if (!load) return;
    await spend(ctx, 'requests');
    await paceRead(ctx);
    preview = await load(ctx, request.params);
  }
  const reading = read(PREVIEWS[route]).catch((err: unknown) => {
    if (!(err instanceof RateLimited)) request.log.warn({ err }, 'a page went without its tags');
  });
  await within(PATIENCE_MS, reading);
  return tagsOf(ctx, ctx.origin + request.url.replace(/\?.*/s, ''), site, preview).text;
}
