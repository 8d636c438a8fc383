import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import sharp from 'sharp';
import { ask, download } from '../measure/client.mjs';

const BOXES = { detail: 640, thumbnail: 250 };
const DESCRIPTION = 'Straight from the phone';

/** Grain over a gradient, so that it weighs about what a phone's picture does. */
function drawPhoto() {
  const size = { width: 4032, height: 3024 };
  const sky = `<svg xmlns="http://www.w3.org/2000/svg" width="${size.width}" height="${size.height}">
    <linearGradient id="sky" x2="0.3" y2="1"><stop stop-color="#38c"/><stop offset="1" stop-color="#fc8"/></linearGradient>
    <rect width="100%" height="100%" fill="url(#sky)"/></svg>`;
  const noise = { type: 'gaussian', mean: 128, sigma: 10 };
  return sharp({ create: { ...size, channels: 3, background: 'grey', noise } })
    .composite([{ input: Buffer.from(sky), blend: 'overlay' }])
    .jpeg({ quality: 90 })
    .toBuffer();
}

/** The call that uploads the photo, and a few words on which photo that is. */
export async function uploadCall({ photo }) {
  const bytes = await (photo ? readFile(photo) : drawPhoto());
  const form = new FormData();
  form.set('description', DESCRIPTION);
  form.set('image', new Blob([bytes], { type: 'image/jpeg' }), 'photo.jpg');
  const encoded = new Response(form);
  return {
    about: `${photo ? basename(photo) : 'drawn'}, ${(bytes.length / 1e6).toFixed(1)} MB`,
    path: '/api/posts/',
    type: encoded.headers.get('content-type'),
    body: Buffer.from(await encoded.arrayBuffer()),
    status: 201,
    isRight: (post) =>
      post.description === DESCRIPTION &&
      Object.keys(BOXES).every((version) => post[version].includes(`_${version}`)),
  };
}

/** Uploads once more, and decodes both versions as soon as the answer is in. */
export async function confirmVersions(server, call) {
  const post = await ask(server, call);
  for (const [version, box] of Object.entries(BOXES)) {
    const picture = sharp(await download(server, post[version]));
    const { width, height } = (await picture.raw().toBuffer({ resolveWithObject: true })).info;
    if (Math.max(width, height) !== box) {
      throw new Error(`${server.name} made a ${version} of ${width} × ${height}.`);
    }
  }
}
