/** The text of patches as they come by mail: one message, a series in one file, or an mbox. */

const SEPARATOR = /^(?=From \S+ +\w{3} \w{3} +\d)/m;

function decodeBody(headers: string, body: string): string {
  const [, encoding = ''] = /^Content-Transfer-Encoding: *([\w-]+)/im.exec(headers) ?? [];
  if (/^base64$/i.test(encoding)) return Buffer.from(body, 'base64').toString().replaceAll('\r\n', '\n');
  if (!/^quoted-printable$/i.test(encoding)) return body;
  const toText = (escapes: string): string => Buffer.from(escapes.replaceAll('=', ''), 'hex').toString();
  return body.replace(/=\n/g, '').replace(/(=[\dA-F]{2})+/gi, toText);
}

/** The text of a message, or of each of its parts. */
function textOf(message: string): string {
  const end = message.indexOf('\n\n');
  if (end < 0 || !/^(From |[\w-]+: )/.test(message)) return message;
  const [headers, body] = [message.slice(0, end), message.slice(end + 2)];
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
  /** From the first file's header on, without the signature. */
  readonly diff: string;
}

const DIFF_START = /^(diff -|--- \S.*\n\+\+\+ \S)/m;
const SIGNATURE = /\n-- ?\n(?![-+ @\\]|diff )[\s\S]*$/;

/** The messages that hold a diff, in the order of their numbers if they have any. Replies are left out. */
export function messagesIn(text: string): Message[] {
  const messages = text.split(SEPARATOR).flatMap((message) => {
    const [, title] = /^Subject: *(.*(?:\n[ \t].*)*)/m.exec(message.split('\n\n', 1)[0] ?? '') ?? [];
    const body = textOf(message);
    const start = body.search(DIFF_START);
    if (start < 0 || /^Re:/i.test(title ?? '')) return [];
    const subject = title?.replace(/\s+/g, ' ').replace(/^(\[[^\]]*\] *)+/, '');
    const number = Number(/^\[[^\]]*?(\d+)\/\d+\]/.exec(title ?? '')?.[1] ?? 0);
    return [{ subject, number, diff: body.slice(start).replace(SIGNATURE, '\n') }];
  });
  return messages.sort((a, b) => a.number - b.number).map(({ subject, diff }) => ({ subject, diff }));
}
