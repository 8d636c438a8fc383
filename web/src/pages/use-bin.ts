import { useState } from 'preact/hooks';
import { BinDocument, type BinnedPostFragment, type BinQuery } from '../api/generated.js';
import { usePages, type Pages } from '../api/use-pages.js';

export interface Bin {
  /** A restored post is among the items, with no `purgeAt`. */
  list: Pages<BinQuery, BinnedPostFragment>;
  markRestored: (post: BinnedPostFragment) => void;
  forgetRestored: () => void;
}

const lastDeletedFirst = (a: BinnedPostFragment, b: BinnedPostFragment): number =>
  (b.purgeAt ?? '').localeCompare(a.purgeAt ?? '') || b.databaseId - a.databaseId;

/** A restored post keeps its place, or the next refresh would take its link from under a finger. */
export function useBin(): Bin {
  const list = usePages(BinDocument, {}, ({ viewer }) => viewer?.deletedPosts);
  const [restored, setRestored] = useState<BinnedPostFragment[]>([]);

  const isRestored = ({ id }: BinnedPostFragment): boolean =>
    restored.some((post) => post.id === id);
  const items = [...list.items.filter((post) => !isRestored(post)), ...restored]
    .toSorted(lastDeletedFirst)
    .map((post) => (isRestored(post) ? { ...post, purgeAt: null } : post));

  function markRestored(post: BinnedPostFragment): void {
    setRestored((earlier) => [...earlier.filter(({ id }) => id !== post.id), post]);
  }

  function drop(id: string): void {
    setRestored((earlier) => earlier.filter((post) => post.id !== id));
    list.drop(id);
  }

  return { list: { ...list, items, drop }, markRestored, forgetRestored: () => setRestored([]) };
}
