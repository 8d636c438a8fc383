import type { VNode } from 'preact';
import { request } from '../api/client.js';
import { DraftsDocument } from '../api/generated.js';
import { Empty, Page } from '../components/page.js';
import { PhotoGrid } from '../components/photo-grid.js';

export function DraftsPage(): VNode {
  return (
    <Page title="Drafts" lead="Only you can see these, until you publish them.">
      <PhotoGrid
        loadPage={async (after) => (await request(DraftsDocument, { after })).viewer?.drafts}
        empty={
          <Empty title="No drafts">
            You can save a photo as a draft when you <a href="/upload">upload</a> it.
          </Empty>
        }
      />
    </Page>
  );
}
