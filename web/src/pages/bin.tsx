import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { mutate, request } from '../api/client.js';
import { BinDocument, RestorePostDocument, type TileFragment } from '../api/generated.js';
import { forgetLists } from '../api/remembered.js';
import { Empty, Page } from '../components/page.js';
import { PhotoGrid, TilePhoto } from '../components/photo-grid.js';
import { attempt } from '../components/toast.js';
import { postUrl } from '../format.js';

export function BinPage(): VNode {
  return (
    <Page title="Bin" lead="Deleted posts wait here for a while, and are then removed for good.">
      <PhotoGrid
        loadPage={async (after) => (await request(BinDocument, { after })).viewer?.deletedPosts}
        tile={(post) => <DeletedPost post={post} />}
        empty={<Empty title="The bin is empty">A post that you delete can be restored here.</Empty>}
      />
    </Page>
  );
}

function DeletedPost({ post }: { post: TileFragment }): VNode {
  const [restored, setRestored] = useState(false);

  async function restore(): Promise<void> {
    await mutate(RestorePostDocument, { input: { id: post.id } });
    forgetLists();
    setRestored(true);
  }

  return (
    <>
      <TilePhoto post={post} />
      {restored ? (
        <a class="link" href={postUrl(post)}>
          Restored: view it
        </a>
      ) : (
        <button class="link" onClick={attempt(restore)}>
          Restore
        </button>
      )}
    </>
  );
}
