/** Patches and the files that they change are held with one character for each byte, so that no byte is altered. */
import { isUtf8 } from 'node:buffer';
import libmime from 'libmime';
import { decodeText, detectEncoding } from '../../../io/encoding.ts';

export const toBytes = (raw: string): Buffer => Buffer.from(raw, 'latin1');
export const toRaw = (text: string): string => Buffer.from(text).toString('latin1');

/** For showing and comparing. What has no charset and is not UTF-8 is taken for Latin-1. */
export function toText(raw: string, charset?: string): string {
  const bytes = toBytes(raw);
  if (charset) return libmime.decodeWord(charset, 'B', bytes.toString('base64'));
  return isUtf8(bytes) ? bytes.toString() : raw;
}

/** A CR on the first line came from saving or mailing. Any further CR belongs to the file that is patched. */
export const withUnixLines = (raw: string): string => raw.replaceAll(/\r*\n|\r/.exec(raw)?.[0] ?? '\n', '\n');

export function rawOf(bytes: Buffer): string {
  if (detectEncoding(bytes) !== 'utf-8') return toRaw(decodeText(bytes));
  return withUnixLines(bytes.toString('latin1').replace(/^\xef\xbb\xbf/, ''));
}
