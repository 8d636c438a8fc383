// Writes a Django export of any size, to measure the importer with: dump.json and media/.
// It has a user with a token for every 100 posts, and 3 comments a post. Posts take turns
// through the pictures, which are flat 320 x 240 JPEGs.
import { createWriteStream, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import sharp from 'sharp';

const [folder, ...counts] = process.argv.slice(2);
const [posts, pictures] = counts.map(Number);
if (!folder || !(posts > 0) || !(pictures > 0)) {
  console.error('usage: node scripts/make-django-dump.mjs FOLDER POSTS PICTURES');
  process.exit(2);
}
const users = Math.ceil(posts / 100);
const timeOf = (pk) => new Date(Date.UTC(2020, 0, 1) + pk * 60_000).toISOString();
const written = (pk) => ({ author: (pk % users) + 1, created: timeOf(pk), modified: timeOf(pk) });

function* records() {
  for (let pk = 1; pk <= users; pk++) {
    const fields = { username: `user${pk}`, password: '!', date_joined: timeOf(0) };
    yield { model: 'auth.user', pk, fields };
    yield { model: 'authtoken.token', pk: pk.toString(16).padStart(40, '0'), fields: { user: pk } };
  }
  for (let pk = 1; pk <= posts; pk++) {
    const stem = `photo${pk % pictures}`;
    const fields = {
      image: `${stem}.jpg`,
      detail: `${stem}_detail.jpg`,
      thumbnail: `${stem}_thumbnail.jpg`,
      description: `Boats in the harbour before breakfast, number ${pk}`,
      ...written(pk),
    };
    yield { model: 'board.post', pk, fields };
  }
  for (let pk = 1; pk <= 3 * posts; pk++) {
    const fields = { post: Math.ceil(pk / 3), text: 'Is that the north quay?', ...written(pk) };
    yield { model: 'board.comment', pk, fields };
  }
}

function* json() {
  let before = '[';
  for (const record of records()) {
    yield before + JSON.stringify(record);
    before = ',\n';
  }
  yield ']\n';
}

mkdirSync(join(folder, 'media'), { recursive: true });
for (let n = 0; n < pictures; n++) {
  const background = { r: n % 256, g: (n >> 8) % 256, b: 128 };
  const picture = sharp({ create: { width: 320, height: 240, channels: 3, background } });
  await picture.jpeg().toFile(join(folder, 'media', `photo${n}.jpg`));
}
await pipeline(json(), createWriteStream(join(folder, 'dump.json')));
