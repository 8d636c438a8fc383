import type { DiskMap } from '../../platform/scratch.js';
import { indexPosts, recountPosts } from '../posts/derived.js';
import { byPresence } from './conflicts.js';
import type { Pictures } from './pictures.js';
import { BATCH, type Run } from './run.js';
import type { Site, SitePost } from './site.js';

function insertPosts(pictures: Pictures, posts: SitePost[]): Promise<void> {
  const wanted = posts.map(({ picture }) => picture);
  return pictures.save(wanted, async (tx, idOf) => {
    const data = posts.map(({ picture, publishedAt, created, modified, ...post }) => ({
      ...post,
      photoId: idOf(picture),
      publishedAt: publishedAt === null ? null : new Date(publishedAt),
      created: new Date(created),
      modified: new Date(modified),
      deletedAt: null,
      commentCount: 0,
      likeCount: 0,
    }));
    await tx.models.post.createMany({ data });
    await indexPosts(tx, data);
    await recountPosts(tx, { after: data });
  });
}

/** Gives the ids of the posts that were left out. */
export async function importPosts(
  run: Run,
  site: Site,
  pictures: Pictures,
): Promise<DiskMap<true>> {
  const { report } = run;
  const leftOut = run.scratch.newMap<true>();
  let done = 0;
  const showProgress = (more = 0): void =>
    run.onProgress(`${done + more} of ${site.posts.count()} posts`);
  for (const batch of site.posts.batches(BATCH)) {
    const { absent, present } = await byPresence(run.platform.db, 'posts', batch);
    await pictures.store(absent.map(({ picture }) => picture), showProgress);
    const posts: SitePost[] = [];
    for (const post of absent) {
      const problem = pictures.problemWith(post.picture, `post ${post.id}`);
      if (problem) {
        report.leaveOut('post', `post ${post.id}`, problem);
        leftOut.add(post.id, true);
      } else {
        posts.push(post);
      }
    }
    if (!run.dryRun && posts.length > 0) await insertPosts(pictures, posts);
    report.totals.post.imported += posts.length;
    report.totals.post.present += present.length;
    done += batch.length;
    showProgress();
  }
  return leftOut;
}
