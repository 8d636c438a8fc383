import type { Transaction } from '../../platform/db/database.js';
import { integerAt } from '../../platform/db/dialect.js';
import { sql } from '../../platform/db/sql.js';
import type { DiskMap } from '../../platform/scratch.js';
import { lockPosts } from '../posts/find-post.js';
import { isListed } from '../posts/post.js';
import { addToTally } from '../posts/tally.js';
import { byPresence } from './conflicts.js';
import { BATCH, type Run } from './run.js';
import type { Site, SiteComment } from './site.js';

async function insertComments(tx: Transaction, comments: SiteComment[]): Promise<void> {
  const added = new Map<number, number>();
  for (const { postId } of comments) added.set(postId, (added.get(postId) ?? 0) + 1);
  const posts = await lockPosts(tx, [...added.keys()]);
  await tx.models.comment.createMany({
    data: comments.map(({ created, modified, ...comment }) => ({
      ...comment,
      created: new Date(created),
      modified: new Date(modified),
    })),
  });
  await tx.run(sql`UPDATE posts SET comment_count = comment_count + ${integerAt(1)}
    FROM ${tx.dialect.rowsOf([...added])} WHERE posts.id = ${integerAt(0)}`);
  const listed = posts.filter(isListed).map(({ id }) => added.get(id) ?? 0);
  await addToTally(tx, { comments: listed.reduce((sum, count) => sum + count, 0) });
}

export async function importComments(
  { platform: { db }, report, dryRun, onProgress }: Run,
  site: Site,
  postsLeftOut: DiskMap<true>,
): Promise<void> {
  let done = 0;
  for (const batch of site.comments.batches(BATCH)) {
    const { absent, present } = await byPresence(db, 'comments', batch);
    const comments: SiteComment[] = [];
    for (const comment of absent) {
      const { id, postId } = comment;
      if (postsLeftOut.get(postId)) report.leaveOut('comment', `comment ${id}`, `post ${postId} is`);
      else comments.push(comment);
    }
    if (!dryRun && comments.length > 0) {
      await db.write((tx) => insertComments(tx, comments), { long: true });
    }
    report.totals.comment.imported += comments.length;
    report.totals.comment.present += present.length;
    onProgress(`${(done += batch.length)} of ${site.comments.count()} comments`);
  }
}
