import type { VNode } from 'preact';
import { useLocation } from 'preact-iso/router';
import { request } from '../api/client.js';
import { PostsDocument, TagsDocument, type PostOrder } from '../api/generated.js';
import { useQuery } from '../api/use-query.js';
import { Empty, Page } from '../components/page.js';
import { PhotoGrid } from '../components/photo-grid.js';
import { Welcome } from './welcome.js';

const ORDERS: { orderBy: PostOrder; label: string; slug?: string }[] = [
  { orderBy: 'NEWEST', label: 'Newest' },
  { orderBy: 'MOST_LIKED', label: 'Most liked', slug: 'liked' },
  { orderBy: 'MOST_COMMENTED', label: 'Most discussed', slug: 'discussed' },
];

export function FeedPage(): VNode {
  const { url, query } = useLocation();
  const { q: search, tag, order } = query;
  const filter = { search, tags: tag ? [tag] : undefined };
  const orderBy = ORDERS.find(({ slug }) => slug === order)?.orderBy;
  const title = [search && `“${search}”`, tag && `#${tag}`].filter(Boolean).join(' in ');

  return (
    <Page title={title || 'All photos'}>
      <Filters />
      <PhotoGrid
        key={url}
        loadPage={async (after) => (await request(PostsDocument, { filter, orderBy, after })).posts}
        empty={
          title ? (
            <Empty title="No photos match">
              Try other words, or <a href="/">see all photos</a>.
            </Empty>
          ) : (
            <Welcome />
          )
        }
      />
    </Page>
  );
}

function Filters(): VNode {
  const { data } = useQuery(TagsDocument, {});
  return (
    <div class="filters">
      <nav class="tags" aria-label="Tags">
        <Choice name="tag" label="All" />
        {data?.tags.map(({ name }) => (
          <Choice key={name} name="tag" value={name} label={name} />
        ))}
      </nav>
      <nav class="orders" aria-label="Order">
        {ORDERS.map(({ slug, label }) => (
          <Choice key={label} name="order" value={slug} label={label} />
        ))}
      </nav>
    </div>
  );
}

/** A link that sets or clears one parameter of the address, and keeps the others. */
function Choice({ name, value, label }: { name: string; value?: string; label: string }): VNode {
  const { query } = useLocation();
  const params = new URLSearchParams(query);
  if (value) params.set(name, value);
  else params.delete(name);
  return (
    <a href={params.size > 0 ? `/?${params}` : '/'} aria-current={query[name] === value}>
      {label}
    </a>
  );
}
