/** Every side's board. PostGraphile's script has the same numbers in it. */
export const USUAL = { users: 1000, posts: 100_000, comments: 300_000 };
export const MILLION = { users: 1000, posts: 1_000_000, comments: 3_000_000 };
export const PAGE = 20;
/** The last post of the first page, which so lies on the page after any newer one. */
export const CROWDED_POST = { id: USUAL.posts - PAGE + 1, comments: 50_000 };
export const READERS = 8;

export const asFlags = (size) =>
  Object.entries(size).flatMap(([name, count]) => [`--${name}`, String(count)]);
