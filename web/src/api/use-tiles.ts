import { useEffect, useRef, useState } from 'preact/hooks';
import { messageOf } from './client.js';
import type { TileFragment, TilePageFragment } from './generated.js';

export type LoadPage = (after: string | null) => Promise<TilePageFragment | undefined>;

interface List {
  tiles: TileFragment[];
  cursor: string | null;
  complete: boolean;
}

const UNLOADED: List = { tiles: [], cursor: null, complete: false };

/** The list of each history entry, so that going back finds the grid as it was left. */
const remembered = new Map<number, List>();

/** Call this after a change to posts. */
export function forgetLists(): void {
  remembered.clear();
}

function historyEntry(): number {
  if (typeof history.state !== 'number') history.replaceState(Math.random(), '');
  return history.state;
}

/** A list of posts that grows a page at a time. */
export function useTiles(
  loadPage: LoadPage,
): List & { error?: string; loadMore: () => Promise<void> } {
  const [entry] = useState(historyEntry);
  const [list, setList] = useState(remembered.get(entry) ?? UNLOADED);
  const [error, setError] = useState<string>();
  const loading = useRef(false);

  useEffect(() => void remembered.set(entry, list), [list]);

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
