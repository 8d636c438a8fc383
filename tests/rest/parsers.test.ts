import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Upload } from '../../src/core/photos/upload.js';
import { readConfig } from '../../src/platform/config/config.js';
import { divertDataUrls } from '../../src/rest/drf/data-urls.js';
import { showTime } from '../../src/rest/drf/datetime.js';
import { parseKeepingDigits } from '../../src/rest/drf/json-numbers.js';
import { pythonInt } from '../../src/rest/drf/query.js';

const RUNS = { seed: 1, numRuns: 200 };

describe('numbers in a query', () => {
  test('come back from any script, padding and grouping that Python takes', () => {
    const zero = fc.constantFrom(0x30, 0x660, 0x966, 0xff10, 0x1d7ce, 0x1d7d8);
    const space = fc.constantFrom('', ' ', '\t\n', '\u0085', '\u2003');
    const joint = fc.constantFrom('', '_');
    fc.assert(
      fc.property(fc.bigInt(), zero, space, joint, (number, base, padding, separator) => {
        const digits = Array.from(String(number).replace('-', ''), (digit) =>
          String.fromCodePoint(base + Number(digit)),
        );
        const text = `${padding}${number < 0 ? '-' : '+'}${digits.join(separator)}${padding}`;
        expect(pythonInt(text)).toBe(number);
      }),
      RUNS,
    );
  });

  test.each(['', '-', '1.0', '1e3', '0x1', '_1', '1_', '1__0', '1 0', '+-1', '²', '\uFEFF1'])(
    '%j is none',
    (text) => expect(pythonInt(text)).toBeNull(),
  );
});

test('a JSON number keeps its value, and no text is touched', () => {
  const number = fc.double({ noNaN: true, noDefaultInfinity: true });
  const text = fc.string({ unit: fc.constantFrom('"', '\\', ':', ' ', '1.0', '1e3', 'a') });
  fc.assert(
    fc.property(number, text, (value, words) => {
      const json = `{"words": ${JSON.stringify(words)}, "value": ${value.toExponential()}}`;
      const parsed: any = parseKeepingDigits(json);
      expect([parsed.words, Number(parsed.value)]).toEqual([words, Number(value.toExponential())]);
    }),
    RUNS,
  );
});

test('a time is spelt as toISOString spells it', () => {
  const recent = fc.integer({ min: -1e6, max: 4e9 }).map((seconds) => new Date(seconds * 1001));
  fc.assert(
    fc.property(fc.oneof(recent, fc.date({ noInvalidDate: true })), (time) => {
      expect(showTime(time)).toBe(time.toISOString());
    }),
    { ...RUNS, numRuns: 2000 },
  );
});

describe('data URLs', () => {
  const config = readConfig({});

  /** The document as a view gets it, with each upload's bytes in its place. */
  async function read(json: string, chunkSize: number) {
    const bytes = Buffer.from(json);
    async function* source() {
      for (let at = 0; at < bytes.length; at += chunkSize) yield bytes.subarray(at, at + chunkSize);
    }
    const contents = new Map<unknown, Buffer>();
    async function receive(stream: Readable) {
      const upload = new Upload(null, 0, null, { path: '' }, AbortSignal.abort());
      contents.set(upload, await buffer(stream));
      return upload;
    }
    const { chunks, restore } = divertDataUrls(
      source(),
      { key: 'image', spool: { receive } },
      config,
    );
    const items = JSON.parse((await buffer(Readable.from(chunks))).toString());
    restore(items);
    return items.map((item: any) => ({ ...item, image: contents.get(item.image) }));
  }

  test('keep their bytes and their neighbours, however they are escaped and cut', async () => {
    const escape = fc.constantFrom<(url: string) => string>(
      (url) => url,
      (url) => url.replaceAll('/', '\\/'),
      (url) => url.replaceAll('+', '\\u002B').replaceAll('=', '\\u003d'),
      (url) => url.replace(/.{76}/g, '$&\\r\\n'),
      (url) => url.replaceAll('=', ''),
    );
    const item = fc.record({
      title: fc.string({ unit: fc.constantFrom('雪', '\\', '"', '"image":"data:;base64,AAAA"') }),
      image: fc.uint8Array({ maxLength: 600, size: 'max' }).map((bytes) => Buffer.from(bytes)),
    });
    const items = fc.array(item, { maxLength: 3 });
    await fc.assert(
      fc.asyncProperty(
        items,
        escape,
        fc.integer({ min: 1, max: 700 }),
        async (sent, spell, size) => {
          const objects = sent.map(({ title, image }) => {
            const url = spell(`data:image/png;base64,${image.toString('base64')}`);
            return `{"title":${JSON.stringify(title)}, "image" : "${url}"}`;
          });
          expect(await read(`[${objects.join()}]`, size)).toEqual(sent);
        },
      ),
      RUNS,
    );
  });
});
