import { useState } from 'preact/hooks';
import { BinDocument, type BinnedPostFragment, type BinQuery } from '../api/generated.js';
import { usePages, type Pages } from '../api/use-pages.js';

interface Restored {
  post: BinnedPostFragment;
  place: number;
}

export interface Bin {
  /** A restored post is among the items, with no `purgeAt`. */
  list: Pages<BinQuery, BinnedPostFragment>;
  markRestored: (post: BinnedPostFragment) => void;
  forgetRestored: () => void;
}

/** A restored post keeps its place, or the next refresh would take its link from under a finger. */
export function useBin(): Bin {
  const list = usePages(BinDocument, {}, ({ viewer }) => viewer?.deletedPosts);
  const [restored, setRestored] = useState<Restored[]>([]);

  const items = list.items.filter(({ id }) => !restored.some(({ post }) => post.id === id));
  for (const { post, place } of restored) items.splice(place, 0, post);

  function markRestored(post: BinnedPostFragment): void {
    const place = items.findIndex(({ id }) => id === post.id);
    const added = { post: { ...post, purgeAt: null }, place };
    setRestored((earlier) => [...earlier, added].toSorted((a, b) => a.place - b.place));
  }

  function drop(id: string): void {
    setRestored((earlier) => earlier.filter(({ post }) => post.id !== id));
    list.drop(id);
  }

  return { list: { ...list, items, drop }, markRestored, forgetRestored: () => setRestored([]) };
}
