import { readdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { newTempPath } from '../../src/core/photos/temp-files.js';
import { afterAllTests, photoFile } from '../support/app.js';
import { form } from '../support/client.js';
import { jpeg } from '../support/pictures.js';
import { dataUrl, json, openSocket, outcome, startBoard, type Board } from './support.js';

const LIMITS = { maxBodyBytes: 20_000, maxUploadBytes: 2_000_000 };
const JSON_TYPE = 'application/json';
const FORM_TYPE = 'application/x-www-form-urlencoded';
const MULTIPART = 'multipart/form-data; boundary=b';
const COMMENT = '/api/posts/1/add_comment/';
const FILE_HEAD = '--b\r\nContent-Disposition: form-data; name="image"; filename="a.jpg"\r\n\r\n';
const LATIN_1 = 'Content-Type: text/plain; charset=ISO-8859-1';

const textPart = (text: string, ...headers: string[]) =>
  ['--b', 'Content-Disposition: form-data; name=text', ...headers, '', text, '--b--'].join('\r\n');

const cleanup = afterAllTests();
let board: Board;
let picture: Buffer;
beforeAll(async () => {
  board = await startBoard(LIMITS, cleanup);
  picture = await jpeg();
});

const send = (path: string, type: string, body: string | Buffer) =>
  outcome(board.ann.post(path, body, { 'content-type': type }));
const tempFiles = async () => readdir(dirname(await newTempPath(board.app.config)));
const padded = (size: number) => Buffer.concat([picture], size);

function startPost(path: string, type: string, ...more: string[]) {
  const head = [`POST ${path} HTTP/1.1`, `Authorization: Token ${board.ann.token}`];
  return openSocket(board.app, [...head, `Content-Type: ${type}`, ...more]);
}

function chunk(bytes: string | Buffer) {
  const size = `${Buffer.byteLength(bytes).toString(16)}\r\n`;
  return Buffer.concat([Buffer.from(size), Buffer.from(bytes), Buffer.from('\r\n')]);
}

describe('text arrives whole', () => {
  test.each([
    ['a byte order mark', JSON_TYPE, '\uFEFF{"text":"ü"}'],
    [
      'JSON in Latin-1',
      `${JSON_TYPE}; charset="ISO-8859-1"`,
      Buffer.from('{"text":"ü"}', 'latin1'),
    ],
    ['JSON in UTF-16', `${JSON_TYPE};charset=utf-16`, Buffer.from('\uFEFF{"text":"ü"}', 'utf16le')],
    ['an unknown charset', 'Application/JSON; charset=klingon', '{"text":"ü"}'],
    ['a repeated key', FORM_TYPE, 'text=a&text=+%C3%BC'],
    ['a form in Latin-1', `${FORM_TYPE}; charset=iso-8859-1`, 'text=%FC'],
    ['a form with no escapes', FORM_TYPE, 'text=ü'],
    ['a form in Latin-1 that does not say so', FORM_TYPE, Buffer.from('text=ü', 'latin1')],
    ['UTF-8 that is called ASCII', `${JSON_TYPE}; charset=us-ascii`, '{"text":"ü"}'],
    ['a part typed as bytes', MULTIPART, textPart('ü', 'Content-Type: application/octet-stream')],
    ['a part in base64', MULTIPART, textPart('w7w=', 'Content-Transfer-Encoding: base64')],
    ['a part in Latin-1', MULTIPART, Buffer.from(textPart('ü', LATIN_1), 'latin1')],
    ['a part in UTF-8 that is called Latin-1', MULTIPART, textPart('ü', LATIN_1)],
    ['no last boundary', MULTIPART, textPart('ü').replace('--b--', '')],
    ['a last boundary without its dashes', MULTIPART, textPart('ü').replace('--b--', '--b\r\n')],
    [
      'a boundary with equals signs',
      'multipart/form-data; boundary="==b=="',
      textPart('ü').replace('--b--', '').replace('--b', '--==b=='),
    ],
  ])('%s', async (_, type, body) => {
    expect(await send(COMMENT, type, body)).toMatchObject([201, { text: 'ü' }]);
  });

  test.each([
    ['12345678901234567890', '12345678901234567890'],
    ['1.0', '1.0'],
    ['-0.0', '-0.0'],
    ['1.50', '1.5'],
    ['1E3', '1000.0'],
    ['1e16', '1e+16'],
    ['0.00001', '1e-05'],
    ['"a\\": 1.0"', 'a": 1.0'],
  ])('the JSON value %s', async (literal, text) => {
    expect(await send(COMMENT, JSON_TYPE, `{"text": ${literal}}`)).toMatchObject([201, { text }]);
  });

  test('chunked, after Expect: 100-continue', async () => {
    const { socket, received } = await startPost(
      COMMENT,
      JSON_TYPE,
      'Transfer-Encoding: chunked',
      'Expect: 100-continue',
    );
    await expect.poll(received).toContain('100 Continue');
    for (const byte of Buffer.from('{"text":"雪"}')) socket.write(chunk(Buffer.of(byte)));
    socket.write(chunk(''));
    await expect.poll(received).toMatch(/201 Created.*"text":"雪"/s);
  });
});

describe('a bad body', () => {
  const parseError = (kind: string) => ({ detail: expect.stringContaining(`${kind} parse error`) });
  const expected = (got: string) => ({
    non_field_errors: [`Invalid data. Expected a dictionary, but got ${got}.`],
  });
  test.each([
    [JSON_TYPE, '{"text":', parseError('JSON')],
    [JSON_TYPE, Buffer.from('{"text":"\xff"}', 'latin1'), parseError('JSON')],
    [JSON_TYPE, '[]', expected('list')],
    [JSON_TYPE, '1.5', expected('float')],
    [JSON_TYPE, '1.0', expected('float')],
    [JSON_TYPE, 'true', expected('bool')],
    [JSON_TYPE, 'null', { non_field_errors: ['No data provided'] }],
    [JSON_TYPE, '{"__proto__":{"text":"x"}}', { text: ['This field is required.'] }],
    ['text/plain', '', { text: ['This field is required.'] }],
    ['multipart/form-data; boundary=', 'x', parseError('Multipart form')],
    [MULTIPART, textPart('a').replace('a\r\n--', 'a\n--'), parseError('Multipart form')],
    ['multipart/form-data', 'x', parseError('Multipart form')],
    [MULTIPART, `${FILE_HEAD}abc`, { text: ['This field is required.'] }],
    [MULTIPART, '{"text":"a"}', { text: ['This field is required.'] }],
    [MULTIPART, '--b--\r\n', { text: ['This field is required.'] }],
    [
      MULTIPART,
      `${FILE_HEAD.replace('image', 'text')}abc\r\n--b--`,
      { text: ['Not a valid string.'] },
    ],
  ])('%s %j', async (type, body, errors) => {
    expect(await send(COMMENT, type, body)).toEqual([400, errors]);
  });

  test('of any mix of multipart pieces gets an answer, and leaves no file', async () => {
    const piece = fc.constantFrom(
      '--b',
      '--b--',
      '\r\n',
      '\r\n--b\r\n',
      FILE_HEAD,
      '-',
      'Content-Disposition: form-data',
      '; name="tags"',
      '; filename=""',
      'x'.repeat(70_000),
      picture.toString('latin1', 0, 40),
    );
    await fc.assert(
      fc.asyncProperty(fc.array(piece, { maxLength: 12 }), async (pieces) => {
        const [status] = await send(
          '/api/posts/',
          MULTIPART,
          Buffer.from(pieces.join(''), 'latin1'),
        );
        expect([400, 413]).toContain(status);
      }),
      { seed: 1, numRuns: 100 },
    );
    expect(await tempFiles()).toEqual([]);
  });
});

describe('limits', () => {
  const longText = 'x'.repeat(LIMITS.maxBodyBytes + 1);
  const field = `--b\r\nContent-Disposition: form-data; name="description"\r\n\r\n`;

  test.each([
    [COMMENT, JSON_TYPE, `{"text":"${longText}`],
    [COMMENT, FORM_TYPE, `text=${longText}`],
    [COMMENT, MULTIPART, FILE_HEAD + longText],
    ['/api/posts/', JSON_TYPE, `{"description":"${longText}${longText}`],
    ['/api/posts/', MULTIPART, field + longText],
  ])('%s as %s gets 413 while it still sends', async (path, type, start) => {
    const { socket, received } = await startPost(path, type, 'Transfer-Encoding: chunked');
    socket.write(chunk(start));
    await expect.poll(received).toMatch(/^HTTP\/1.1 413.*SHOEBOX_MAX_BODY_BYTES/s);
  });

  test('a declared length is refused before any of it comes', async () => {
    const { received } = await startPost(COMMENT, JSON_TYPE, 'Content-Length: 9000000');
    await expect.poll(received).toMatch(/^HTTP\/1.1 413/);
  });

  test('a picture may fill its own limit, and is refused one byte past it', async () => {
    const tooLarge = [
      400,
      { image: ['The file is larger than the upload limit of 2000000 bytes.'] },
    ];
    const ways = [
      (bytes: Buffer) => form({ image: new File([bytes], 'a.jpg') }),
      (bytes: Buffer) => ({ image: dataUrl(bytes) }),
    ];
    for (const body of ways) {
      const upload = (size: number) => outcome(board.ann.post('/api/posts/', body(padded(size))));
      expect((await upload(LIMITS.maxUploadBytes))[0]).toBe(201);
      expect(await upload(LIMITS.maxUploadBytes + 1)).toEqual(tooLarge);
      expect(await upload(LIMITS.maxUploadBytes * 2)).toEqual(tooLarge);
    }
    expect(await tempFiles()).toEqual([]);
  });

  test('a client that sends all before it reads still gets its refusal', async () => {
    const body = Buffer.alloc(20_000_000);
    const head = ['POST /api/posts/ HTTP/1.0', `Content-Type: ${MULTIPART}`];
    const { socket, received } = await openSocket(board.app, [
      ...head,
      `Content-Length: ${body.length}`,
    ]);
    socket.pause();
    expect(await new Promise((done) => socket.write(body, done))).toBeFalsy();
    socket.resume();
    await expect.poll(received).toMatch(/^HTTP\/1.1 401.*not provided/s);
    expect(await tempFiles()).toEqual([]);
  });

  test('the connection serves the next request after a refusal', async () => {
    const { socket, received } = await startPost(
      '/api/posts/',
      MULTIPART,
      'Transfer-Encoding: chunked',
    );
    socket.write(Buffer.concat([chunk(FILE_HEAD), chunk(padded(4_000_000)), chunk('')]));
    socket.write('GET /api/ HTTP/1.1\r\nHost: localhost\r\n\r\n');
    await expect.poll(received).toMatch(/^HTTP\/1.1 400.*HTTP\/1.1 200/s);
  });
});

test.each([
  [MULTIPART, () => Buffer.concat([Buffer.from(FILE_HEAD), padded(1_300_000)])],
  [JSON_TYPE, () => `{"image":"${dataUrl(padded(1_300_000))}`],
])('a client that drops during %s leaves nothing', async (type, start) => {
  const posts = await board.app.db.models.post.count();
  const { socket } = await startPost('/api/posts/', type, 'Content-Length: 2010000');
  socket.write(start());
  await expect.poll(tempFiles).toHaveLength(1);
  socket.destroy();
  await expect.poll(tempFiles).toEqual([]);
  expect(await board.app.db.models.post.count()).toBe(posts);
  expect(board.app.logs.filter(({ err }) => err)).toEqual([]);
});

describe('data URLs', () => {
  test('keep their bytes', async () => {
    const post = await json(board.ann.post('/api/posts/', { image: dataUrl(picture) }));
    expect(Buffer.from(await (await board.ann.get(post.image)).arrayBuffer())).toEqual(picture);
  });

  test.each([
    ['data:image/png;base64,', 'The submitted file is empty.'],
    ['data:image/png;base64,AAAA', 'Upload a valid image.'],
    ['data:image/png;base64,A*\\"A', 'The submitted data was not a file.'],
    ['https://example.test/a.jpg', 'The submitted data was not a file.'],
  ])('%s is refused', async (url, message) => {
    const errors = { image: [expect.stringContaining(message)], title: ['Not a valid string.'] };
    expect(await send('/api/posts/', JSON_TYPE, `{"image":"${url}","title":[]}`)).toEqual([
      400,
      errors,
    ]);
  });
});

describe('forms', () => {
  test.each([
    ['published=True', { published: true }],
    ['published=off', { published: false }],
    ['published=on', { published: true }],
    ['published=&description=', { published: true, description: '' }],
    ['tags=a&tags=b', { tags: ['a', 'b'] }],
    ['tags[]=c&tags[]=d', { tags: ['c', 'd'] }],
    ['tags[1]=h&tags[0]=g', { tags: ['g', 'h'] }],
    ['tags=e,+f', { tags: ['e', 'f'] }],
    ['tags=["x,y"]', { tags: ['x,y'] }],
    ['tags=', { tags: [] }],
  ])('%s', async (body, fields) => {
    expect(await json(board.ann.patch(board.post.url, new URLSearchParams(body)))).toMatchObject(
      fields,
    );
  });

  test.each([
    ['page.html', 'File extension “html” is not allowed.'],
    ['blob', 'File extension “” is not allowed.'],
    [`${'雪'.repeat(97)}.jpg`, 'Ensure this filename has at most 100 characters (it has 101).'],
    [`${'x'.repeat(300)}.jpg`, '(it has 255).'],
  ])('the name %s is refused along with the other faults', async (name, message) => {
    const body = form({ image: await photoFile(name), published: 'maybe' });
    expect(await outcome(board.ann.post('/api/posts/', body))).toEqual([
      400,
      { image: [expect.stringContaining(message)], published: ['Must be a valid boolean.'] },
    ]);
    expect(await tempFiles()).toEqual([]);
  });

  test.each([
    ['in base64', 'Content-Transfer-Encoding: base64', 'base64'],
    ['typed image/jpg', 'Content-Type: image/jpg', 'latin1'],
  ] as const)(
    'a file %s keeps its bytes, and outranks a later text',
    async (_, header, encoding) => {
      const head = FILE_HEAD.replace('\r\n\r\n', `\r\n${header}\r\n\r\n`);
      const body = `${head}${picture.toString(encoding)}\r\n${textPart('').replace('text', 'image')}`;
      const [, post] = await send('/api/posts/', MULTIPART, Buffer.from(body, 'latin1'));
      expect(Buffer.from(await (await board.ann.get(post.image)).arrayBuffer())).toEqual(picture);
    },
  );

  test('a name is read as UTF-8', async () => {
    const post = await json(
      board.ann.post('/api/posts/', form({ image: await photoFile('写真.JPG') })),
    );
    expect(decodeURI(post.thumbnail)).toMatch(/\/写真_thumbnail\.JPG$/);
  });
});
