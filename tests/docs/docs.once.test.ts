import { exec } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { SETTING_VARIABLES } from '../../src/platform/config/config.js';
import { shoeboxServe } from '../support/command.js';
import { newBoard } from '../support/database.js';
import { describeWith } from '../support/programs.js';

const read = (path: string) => readFileSync(path, 'utf8');
const PAGES = ['README.md', ...readdirSync('docs').map((name) => `docs/${name}`)].filter((path) =>
  path.endsWith('.md'),
);

describeWith(['curl', 'bash'], "the README's curl examples", () => {
  test('sign up, upload by both doors, comment and read the feed', async () => {
    const { url } = await shoeboxServe(await newBoard(), {}, ['--dev']);
    const blocks = [...read('README.md').matchAll(/```sh\n(curl.*?)```/gs)];
    const examples = blocks.map(([, text]) => text).join('');
    const script = `set -e; curl() { command curl --fail --noproxy '*' -w '\\n' "$@"; }
      ${examples.replaceAll('localhost:8000', url)}`;
    const { stdout } = await promisify(exec)(script, { shell: 'bash' });

    const thumbnail = { url: expect.stringMatching(/gallery_thumbnail\.jpg$/) };
    expect(JSON.parse(stdout.trim().split('\n').at(-1)!).data.posts.nodes).toEqual([
      { description: null, thumbnail, comments: { nodes: [] } },
      { description: 'My first photo', thumbnail, comments: { nodes: [{ text: 'Lovely light' }] } },
    ]);
  });
});

test('each setting has a row in a table, and the docs name no other', () => {
  const text = PAGES.map(read).join('\n');
  const rows = text.match(/^\|[^|]*\|/gm)!.join('\n');
  expect(SETTING_VARIABLES.filter((name) => !rows.includes(`\`${name}\``))).toEqual([]);
  const named = text.match(/SHOEBOX_[A-Z0-9_]*[A-Z0-9]\b/g)!;
  expect(named.filter((name) => !SETTING_VARIABLES.includes(name))).toEqual([]);
});

test.for(PAGES)('the links in %s lead somewhere', (page) => {
  const anchorsOf = (path: string) =>
    [...read(path).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const links = [...read(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)];
  const broken = links.filter(([, path, anchor]) => {
    const target = path ? join(dirname(page), path) : page;
    return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
