/** The mails in a file: an mbox, one mail, or a plain diff, which counts as a mail with no headers. */
import { buffer } from 'node:stream/consumers';
import { type MimeNode, Splitter, type SplitterChunk } from '@zone-eu/mailsplit';
import libmime from 'libmime';
import { InputError, type Place } from '../../../../framework/input/input-error.ts';
import { rawOf, toBytes, toText, withUnixLines } from './bytes.ts';
import { notice } from './notice.ts';
import { DIFF_START, withoutExtras } from './read-diff.ts';
import { parseSubject, type Subject } from './subject.ts';

export interface Mail extends Subject {
  readonly place: Place;
  readonly from?: string;
  readonly id?: string;
  /** The ids of the mails above it in its thread. */
  readonly references: readonly string[];
  readonly message: string;
  /** From the first file's header on, a character for each byte. Empty if it has none. */
  readonly diff: string;
  readonly charset?: string;
  readonly hasScissors?: boolean;
}

const SEPARATOR = /^(?=From \S+ +\w{3},? (?:\w{3} +\d|\d+ \w{3}))/m;
const FROM_GIT = /^From \w+ Mon Sep 17 00:00:00 2001/;
const SCISSORS = /^[ \t]*(?=.*--)[- ]*(?:>8|8<|>%|%<)[-<>8% ]*(?:[a-z ]+[-<>8% ]*)?\n/gim;

/** Empty for text that does not start with a mail's headers. */
function headOf(raw: string): string {
  const [head = ''] = raw.split(/\n *\n/, 1);
  const isMail = /^[\w-]+:/.test(head) && /^(From|Subject|Content-[\w-]+):/im.test(head);
  return isMail && !DIFF_START.test(head) ? head : '';
}

/** The mail itself, and then its parts. */
async function mimeParts(raw: string, place: Place): Promise<Map<MimeNode, Buffer[]>> {
  const parts = new Map<MimeNode, Buffer[]>();
  try {
    for await (const chunk of new Splitter({ ignoreEmbedded: true }).end(toBytes(raw)) as AsyncIterable<SplitterChunk>)
      if (chunk.type === 'node') parts.set(chunk, []);
      else if (chunk.type === 'body') parts.get(chunk.node)?.push(chunk.value);
  } catch (error) {
    throw new InputError(`it cannot be read as a mail: ${(error as Error).message}`, place);
  }
  return parts;
}

/** A diff can hold such a line too, so below a diff it counts only if headers follow. */
function belowScissors(raw: string): string {
  const start = raw.search(DIFF_START);
  const cuts = [...raw.matchAll(SCISSORS)].map(({ index, 0: line }) => index + line.length);
  return raw.slice(cuts.findLast((at) => at <= start || /^\n*(From|Subject):? /.test(raw.slice(at))));
}

async function readPart(node: MimeNode, chunks: Buffer[], outer: Pick<Mail, 'place' | 'charset'>): Promise<Mail[]> {
  if (node.multipart || (node.contentType === 'text/html' && !node.filename)) return [];
  const body = rawOf(await buffer(node.getDecoder().end(Buffer.concat(chunks))));
  // A mail that only claims to be flowed still has lines that start with a single space.
  const whole = node.flowed && !/^ [^ ]/m.test(body) ? libmime.decodeFlowed(body, node.delSp) : body;
  const text = belowScissors(whole);
  const charset = node.charset && !/utf-?8|ascii/i.test(node.charset) ? node.charset : outer.charset;
  const mails = await mailsIn(text, outer.place, charset);
  if (node.filename && !/signature/.test(node.contentType || '') && !mails.some(({ diff }) => diff))
    notice(outer.place, `left out the attachment ${node.filename}: it holds no unified diff`);
  return mails.map((mail) => ({ ...mail, place: outer.place, hasScissors: text !== whole }));
}

function readPlain(raw: string, place: Place, charset?: string): Mail {
  const text = withoutExtras(raw);
  const start = DIFF_START.exec(text)?.index ?? text.length;
  const [above = ''] = text.slice(0, start).split(/^---\s*$/m, 1);
  const [message, diff] = [toText(above, charset).trim(), withUnixLines(text.slice(start))];
  // Nothing would mark the end of the patch, so the reply's diff would be applied with it.
  for (const [, subject = ''] of diff.matchAll(/^Subject: (.*)/gm))
    if (parseSubject(toText(subject)).isReply)
      throw new InputError('a reply follows the patch with no "From " line between them; save them as an mbox', place);
  return { ...parseSubject(''), place, references: [], message, diff, charset };
}

async function readMail(raw: string, place: Place, charset?: string): Promise<Mail[]> {
  const head = headOf(raw);
  if (!head) return [readPlain(raw, place, charset)];
  const parts = [...(await mimeParts(head + raw.slice(head.length).replace(/^\n +\n/, '\n\n'), place))];
  const headers = parts[0]?.[0].headers || undefined;
  const header = (name: string): string => libmime.decodeWords(headers?.getFirst(name) ?? '');
  const ids = (...names: string[]): string[] => names.flatMap((name) => header(name).match(/<[^>]+>/g) ?? []);
  const inner = (await Promise.all(parts.map(([node, chunks]) => readPart(node, chunks, { place, charset })))).flat();
  const patches = inner.filter(({ diff }) => diff);
  // Several attached mails are a series of their own. A single one only gives this mail its title and message.
  const attached = patches.length > 1 ? patches.filter(({ title }) => title) : [];
  const own = patches.filter((one) => !attached.includes(one));
  const subject = parseSubject(header('subject'));
  const mail: Mail = {
    ...own[0],
    ...subject,
    title: own[0]?.title || subject.title,
    place,
    from: ids('from')[0] ?? header('from'),
    id: ids('message-id')[0],
    references: ids('references', 'in-reply-to'),
    message: own[0]?.message || (inner[0]?.message ?? ''),
    diff: [...new Set(own.map(({ diff }) => diff.replace(/\n?$/, '\n')))].join('\n'),
  };
  const series = attached.map((one) => ({
    ...one,
    isReply: one.isReply || mail.isReply,
    prefixes: one.prefixes + mail.prefixes,
  }));
  return series.length > 0 && !mail.diff ? series : [mail, ...series];
}

export async function mailsIn(raw: string, place: Place, charset?: string): Promise<Mail[]> {
  const pieces = headOf(raw.replace(/^\n+/, '')) ? [raw] : raw.split(SEPARATOR);
  const mails: Mail[] = [];
  let [line, isInReply] = [1, false];
  for (const piece of pieces) {
    const text = SEPARATOR.test(piece.slice(0, 200))
      ? piece.replace(/^From .*\r*\n/, '').replace(/^>(>*From )/gm, '$1')
      : piece;
    const at = pieces.length > 1 ? { ...place, line } : place;
    const found =
      text.trim() || pieces.length === 1 ? await readMail(withUnixLines(text.replace(/^\n+/, '')), at, charset) : [];
    // Not every mbox escapes the first line of a patch that was pasted into a reply.
    if (!FROM_GIT.test(piece)) isInReply = found[0]?.isReply === true;
    for (const mail of found) mails.push(isInReply ? { ...mail, isReply: true } : mail);
    line += piece.split('\n').length - 1;
  }
  return mails;
}
