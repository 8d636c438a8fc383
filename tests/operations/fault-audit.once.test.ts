// `npm run faults` is worth something only if its audit sees each kind of loss.
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { audit } from '../../faults/audit.js';
import { Client } from '../../faults/client.js';
import { Ledger } from '../../faults/ledger.js';
import { flatJpeg } from '../../faults/pictures.js';
import { startTestApp } from '../support/app.js';

test('the audit passes a sound board, and names everything that is then done to it', async () => {
  const app = await startTestApp();
  const { token, id: authorId } = await app.givenUser('ann');
  const ann = { name: 'ann', token };
  const ledger = new Ledger();
  const client = new Client(ann, () => [app.url], ledger, 'seed');
  for (let count = 0; count < 4; count++) await client.upload();
  for (const postId of [1, 2]) await client.comment(postId);
  for (const postId of [1, 2, 2]) await client.toggleLike(postId);
  expect(await audit(app.url, ledger, [ann])).toEqual([]);

  await client.comment(99);
  const { photo } = await app.db.models.post.findUniqueOrThrow({
    where: { id: 3 },
    include: { photo: true },
  });
  const file = (key: string) => join(app.config.dataDir, 'media', key);
  rmSync(file(photo.thumbnailKey));
  writeFileSync(file(photo.originalKey), Buffer.alloc(photo.originalBytes));
  const wrongPicture = Buffer.alloc(photo.detailBytes);
  (await flatJpeg([0, 0, 0])).copy(wrongPicture);
  writeFileSync(file(photo.detailKey), wrongPicture);
  await app.db.write(async ({ models }) => {
    const created = new Date();
    await models.post.delete({ where: { id: 4 } });
    await models.comment.deleteMany({ where: { postId: 1 } });
    await models.comment.create({
      data: { postId: 2, authorId, text: 'ann-6', created, modified: created },
    });
    await models.like.deleteMany();
  });

  expect(await audit(app.url, ledger, [ann])).toEqual([
    expect.stringMatching(/answered (200|404)/),
    'post ann-4 is lost',
    'the image of post 3 is damaged',
    'the detail of post 3 is damaged',
    'the thumbnail of post 3 is missing',
    'comment ann-6 is doubled',
    'post 2 miscounts its comments',
    'comment ann-5 is lost',
    'post 1 miscounts its comments',
    'the like of post 1 by ann is lost',
    'post 1 miscounts its likes',
  ]);
});
