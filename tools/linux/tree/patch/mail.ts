/** The text of patches as they come by mail: one message, a series in one file, or an mbox. */
import { stripVTControlCharacters } from 'node:util';

const SEPARATOR = /^(?=From \S+ +\w{3} \w{3} +\d)/m;
const END_OF_HEADERS = /\n *\n/;
const DIFF_START = /^(diff -|--- \S.*\n\+\+\+ \S)/m;

function unquoted(text: string): string {
  const toText = (escapes: string): string => Buffer.from(escapes.replaceAll('=', ''), 'hex').toString();
  return text.replace(/=\n/g, '').replace(/(=[\dA-F]{2})+/gi, toText);
}

function decodeBody(headers: string, body: string): string {
  const [, encoding = ''] = /^Content-Transfer-Encoding: *([\w-]+)/im.exec(headers) ?? [];
  if (/^base64$/i.test(encoding)) return Buffer.from(body, 'base64').toString().replaceAll('\r\n', '\n');
  return /^quoted-printable$/i.test(encoding) ? unquoted(body) : body;
}

/** The text of a message, or of each of its parts. */
function textOf(message: string): string {
  const { index: end = -1, 0: gap = '' } = END_OF_HEADERS.exec(message) ?? {};
  if (end < 0 || !/^(From |[\w-]+: )/.test(message) || DIFF_START.test(message.slice(0, end))) return message;
  const [headers, body] = [message.slice(0, end), message.slice(end + gap.length)];
  const [, boundary] = /\bboundary="?([^";\n]+)/i.exec(headers) ?? [];
  if (!boundary) return decodeBody(headers, body);
  return body
    .split(`--${boundary}`)
    .map((part) => textOf(part.replace(/^\n/, '')))
    .join('\n');
}

export interface Message {
  /** Without its `[PATCH 1/2]`. Absent for a plain diff. */
  readonly subject?: string;
  /** From the first file's header on. */
  readonly diff: string;
}

/** A terminal leaves its colours in a diff, and a web page its no-break spaces. */
function withoutDisplay(text: string): string {
  const plain = stripVTControlCharacters(text);
  return /^\u00a0/m.test(plain) ? plain.replaceAll('\u00a0', ' ') : plain;
}

/** Git writes a subject that is not ASCII as `=?UTF-8?q?5=20=C2=B5s?=`. */
function plainTitle(title: string): string {
  const decode = (_: string, kind: string, text: string): string =>
    /b/i.test(kind) ? Buffer.from(text, 'base64').toString() : unquoted(text.replaceAll('_', ' '));
  const decoded = title.replace(/=\?utf-8\?([bq])\?([^?]*)\?=(?:\s+(?==\?))?/gi, decode);
  return decoded
    .replace(/\s+/g, ' ')
    .replace(/^(\[[^\]]*\] *)+/, '')
    .trim();
}

/** The messages that hold a diff, in the order of their numbers if they have any. Replies are left out. */
export function messagesIn(text: string): Message[] {
  const messages = withoutDisplay(text)
    .split(SEPARATOR)
    .flatMap((message) => {
      const [, title] = /^Subject: *(.*(?:\n[ \t].*)*)/m.exec(message.split(END_OF_HEADERS, 1)[0] ?? '') ?? [];
      const body = textOf(message);
      const start = body.search(DIFF_START);
      if (start < 0 || /^Re:/i.test(title ?? '')) return [];
      const subject = title && plainTitle(title);
      const number = Number(/^\[[^\]]*?(\d+)\/\d+\]/.exec(title ?? '')?.[1] ?? 0);
      return [{ subject, number, diff: body.slice(start) }];
    });
  return messages.sort((a, b) => a.number - b.number).map(({ subject, diff }) => ({ subject, diff }));
}
