import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { mutate, request } from '../api/client.js';
import { unlessGone } from '../api/errors.js';
import {
  BinDocument,
  PurgePostDocument,
  RestorePostDocument,
  type BinnedPostFragment,
} from '../api/generated.js';
import { refreshQueries } from '../api/refresh.js';
import { Empty, Page } from '../components/page.js';
import { PhotoGrid } from '../components/photo-grid.js';
import { TilePhoto } from '../components/tiles.js';
import { toast, useAttempt } from '../components/toast.js';
import { count, day, fromNow, titleOf } from '../format.js';
import { postUrl } from '../urls.js';
import { useBin } from './use-bin.js';

export function BinPage(): VNode {
  const { list, markRestored, forgetRestored } = useBin();
  return (
    <Page title="Bin" lead="Deleted posts wait here for a while, and are then removed for good.">
      {list.items.some(({ purgeAt }) => purgeAt) && <EmptyButton onEmptied={forgetRestored} />}
      <PhotoGrid
        list={list}
        tile={(post) => <DeletedPost post={post} onRestored={markRestored} />}
        empty={<Empty title="The bin is empty">A post that you delete can be restored here.</Empty>}
      />
    </Page>
  );
}

/** False if it had left the bin already. */
async function purge(id: string): Promise<boolean> {
  return Boolean(await mutate(PurgePostDocument, { input: { id } }).catch(unlessGone));
}

async function idsInBin(after?: string | null): Promise<string[]> {
  const page = (await request(BinDocument, { after })).viewer?.deletedPosts;
  const later = page?.pageInfo.hasNextPage ? await idsInBin(page.pageInfo.endCursor) : [];
  return [...(page?.nodes.map(({ id }) => id) ?? []), ...later];
}

function EmptyButton({ onEmptied }: { onEmptied: () => void }): VNode {
  const [left, setLeft] = useState(0);

  const empty = useAttempt(async () => {
    // Listed first, so that no more is removed than the person has agreed to.
    const ids = await idsInBin();
    if (ids.length === 0) return refreshQueries();
    if (!confirm(`Remove ${count(ids.length, 'post')} for good?`)) return;
    try {
      let removed = 0;
      for (const [done, id] of ids.entries()) {
        setLeft(ids.length - done);
        if (await purge(id)) removed++;
      }
      toast(`${count(removed, 'post')} removed for good.`);
      onEmptied();
    } finally {
      setLeft(0);
      refreshQueries();
    }
  });

  return (
    <div class="actions bin-actions">
      <button class="button danger" onClick={empty}>
        Empty the bin
      </button>
      <span class="muted" role="status">
        {left > 0 && `${count(left, 'post')} to go…`}
      </span>
    </div>
  );
}

interface DeletedPostProps {
  post: BinnedPostFragment;
  onRestored: (post: BinnedPostFragment) => void;
}

function DeletedPost({ post, onRestored }: DeletedPostProps): VNode {
  const restore = useAttempt(async () => {
    await mutate(RestorePostDocument, { input: { id: post.id } });
    onRestored(post);
  });

  const remove = useAttempt(async () => {
    if (!confirm(`Remove “${titleOf(post)}” for good?`)) return;
    await purge(post.id);
    refreshQueries();
  });

  return (
    <div class="binned">
      <TilePhoto post={post} />
      {!post.purgeAt ? (
        <a class="link" href={postUrl(post)}>
          Restored: view it
        </a>
      ) : (
        <>
          <time dateTime={post.purgeAt} title={day(post.purgeAt)}>
            Goes {fromNow(post.purgeAt)}
          </time>
          <div class="actions">
            <button class="link" onClick={restore}>
              Restore
            </button>
            <button class="link" onClick={remove}>
              Remove now
            </button>
          </div>
        </>
      )}
    </div>
  );
}
