import { useRef, useState } from 'preact/hooks';
import { messageOf } from './client.js';
import type { TileFragment, TilePageFragment } from './generated.js';
import { useRemembered } from './remembered.js';

export type LoadPage = (after: string | null) => Promise<TilePageFragment | undefined>;

interface List {
  tiles: TileFragment[];
  cursor: string | null;
  complete: boolean;
}

const UNLOADED: List = { tiles: [], cursor: null, complete: false };

/** A list of posts that grows a page at a time. */
export function useTiles(
  loadPage: LoadPage,
): List & { error?: string; loadMore: () => Promise<void> } {
  const [list, setList] = useRemembered('tiles', UNLOADED);
  const [error, setError] = useState<string>();
  const loading = useRef(false);

  async function loadMore(): Promise<void> {
    if (loading.current) return;
    loading.current = true;
    setError(undefined);
    try {
      const page = await loadPage(list.cursor);
      // In an order by likes, a post can move from one page to the next.
      const seen = new Set(list.tiles.map(({ id }) => id));
      setList({
        tiles: [...list.tiles, ...(page?.nodes.filter(({ id }) => !seen.has(id)) ?? [])],
        cursor: page?.pageInfo.endCursor ?? null,
        complete: !page?.pageInfo.hasNextPage,
      });
    } catch (failure) {
      setError(messageOf(failure));
    } finally {
      loading.current = false;
    }
  }

  return { ...list, error, loadMore };
}
