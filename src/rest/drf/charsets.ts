import { isUtf8 } from 'node:buffer';
import { TextDecoder } from 'node:util';

/** Throws on bytes that are no text in the charset. An unknown charset means UTF-8, as in Django. */
export function decodeStrictly(bytes: Buffer, charset = 'utf-8'): string {
  // To TextDecoder, Latin-1 and ASCII both mean windows-1252.
  if (/^(iso-?8859-1|latin-?1)$/i.test(charset)) return bytes.toString('latin1');
  let label = /^(us-)?ascii$/i.test(charset) ? 'utf-8' : charset;
  if (/^utf-?16$/i.test(charset)) label = bytes[0] === 0xfe ? 'utf-16be' : 'utf-16le';
  let decoder: TextDecoder;
  try {
    decoder = new TextDecoder(label, { fatal: true });
  } catch {
    decoder = new TextDecoder('utf-8', { fatal: true });
  }
  return decoder.decode(bytes);
}

/** Old clients send forms in Latin-1 without saying so. */
export function decodeFormText(bytes: Buffer, charset?: string): string {
  try {
    return decodeStrictly(bytes, charset);
  } catch {
    return bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1');
  }
}
