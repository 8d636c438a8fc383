import type { VNode } from 'preact';
import { Page } from '../components/page.js';

export function NotFound(): VNode {
  return (
    <Page
      width="narrow"
      title="Not in this box"
      lead="It may have been deleted, or the link may be wrong."
    >
      <a class="button" href="/">
        See all photos
      </a>
    </Page>
  );
}
