// A list under a list must not load every long text at once.
import { expect, test } from 'vitest';
import { placePosts } from '../../src/core/albums/store/entries.js';
import { LONG_PER_SLICE } from '../../src/core/limits/long-rows.js';
import { givenPosts } from '../albums/support.js';
import { range } from '../board/support.js';
import { afterAllTests, startTestApp } from '../support/app.js';
import { watchRows } from './watch.js';

const LONG = 'x'.repeat(9000);
const descriptionOf = (id: number) => (id > 2 ? `${id} ${LONG}` : [null, 'Short.'][id - 1]);

const app = await startTestApp({}, afterAllTests());
const ann = await app.givenUser('ann');
const postIds = await givenPosts(app, ann, 50);
const [postId] = postIds;
const ids = range(100).map((n) => n + 1);
await app.db.write(async (tx) => {
  const now = new Date();
  const common = {
    ownerId: ann.id,
    title: 'Summer',
    audience: 'PUBLIC',
    isOpen: false,
    created: now,
    modified: now,
  };
  const data = ids.map((id) => ({ ...common, description: descriptionOf(id) }));
  await tx.models.album.createMany({ data });
  for (const id of ids) await placePosts(tx, id, postIds);
});

const LISTS = {
  'a post': async (fields: string) =>
    (await ann.data(`{ post(id: ${postId}) { albums { ${fields} } } }`)).post.albums,
  'a user': async (fields: string) =>
    (await ann.data(`{ user(username: "ann") { albums(first: 100) { nodes { ${fields} } } } }`))
      .user.albums.nodes,
};

test.each(Object.entries(LISTS))(
  'the albums of %s bring their long descriptions when asked, a few at a time',
  async (_, read) => {
    const counts = watchRows(app, (row) => row.join().includes(LONG));
    expect(await read('title')).toHaveLength(100);
    expect(Math.max(...counts)).toBe(0);
    expect(await read('description')).toEqual(
      ids.toReversed().map((id) => ({ description: descriptionOf(id) })),
    );
    expect(Math.max(...counts)).toBe(LONG_PER_SLICE);
  },
);

test('the posts of many albums are loaded for a few albums at a time', async () => {
  const counts = watchRows(app, () => true);
  const query = '{ albums(first: 100) { nodes { posts(first: 100) { nodes { id } } } } }';
  const { nodes } = (await ann.data(query)).albums;
  expect(nodes.flatMap(({ posts }: any) => posts.nodes)).toHaveLength(5000);
  expect(Math.max(...counts)).toBeLessThanOrEqual(1000);
});
