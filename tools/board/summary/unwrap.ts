import { stripVTControlCharacters } from 'node:util';
import { InputError } from '../../../framework/input/input-error.ts';
import { MAX_LINE_LENGTH, MAX_LINES } from './limits.ts';

/** A line as the kernel printed it, or a piece of one if a mailer wrapped it at a space. */
export interface DumpLine {
  readonly number: number;
  readonly text: string;
  readonly words: readonly string[];
  /** What was typed, if this is a shell prompt. */
  readonly command?: string;
}

interface RawLine {
  readonly number: number;
  text: string;
}

/** What mail, consoles, CI systems and `grep -n` put before a line. */
const PREFIX = new RegExp(
  `^(?:${[
    / {0,8}(?:>|&gt;)/,
    /<\d>/,
    / ?\[ *[TC]?\d[\d.:TZ -]{0,30}\]/,
    /(?:\d{4}-\d\d-\d\d[T ])?\d\d:\d\d:\d\d[\d.]{0,10}Z?/,
    /[\w/.-]{0,60}clk_summary[\w.]{0,10}:/,
    /\d{1,7}[:-](?= )/,
  ]
    .map(({ source }) => source)
    .join('|')})+ ?`,
);
const PROMPT = /^\s*(?:[\w[(/~](?:(?!\s\s)[^#$]){0,200})?[#$] (?=\S)(.*)/;
/** A patch's or a comment's first column, or an arrow drawn in the margin. Blanked, so that the indentation stays. */
const MARGIN_MARK = /^(?:\+|[-#!](?=\s)|#(?=-{9})|\s*[-=]{1,8}>)/;
/** The way that mail marks a word as bold. */
const EMPHASIS = /^\*{1,2}([^*]+)\*{1,2}$/;

const ROW_START = /^ +\d*[a-z.]\S+ +\d/i;

export const RULE = /^\s*[-=_]{9,}\s*$/;

/** Joins each line that `runsOn` to the next. */
function rejoin(
  lines: readonly RawLine[],
  runsOn: (text: string, next: string) => boolean,
  trim = (text: string) => text,
): RawLine[] {
  const joined: RawLine[] = [];
  let open: RawLine | undefined;
  for (const [index, { number, text }] of lines.entries()) {
    const line = open && open.text.length < MAX_LINE_LENGTH ? open : { number, text: '' };
    if (line !== open) joined.push(line);
    open = runsOn(text, lines[index + 1]?.text ?? '') ? line : undefined;
    line.text += open ? trim(text) : text;
  }
  return joined;
}

/** A mail saved raw is often quoted-printable, which breaks lines with `=` and spells some bytes as `=20`. */
function decodeQuotedPrintable(lines: readonly RawLine[]): readonly RawLine[] {
  const isSoftBreak = (text: string): boolean => /(^|[^=])=$/.test(text);
  const isTelling = (text: string): boolean => (text.length > 60 && isSoftBreak(text)) || text.endsWith('=20');
  if (!lines.some(({ text }) => isTelling(text))) return lines;
  const decode = (bytes: string): string => Buffer.from(bytes.replaceAll('=', ''), 'hex').toString();
  return rejoin(lines, isSoftBreak, (text) => text.slice(0, -1)).map(({ number, text }) => ({
    number,
    text: text.replace(/(?:=[\dA-F]{2})+/g, decode),
  }));
}

/** A terminal breaks every line at its width, even inside a number. The header's rule, broken too, gives it away. */
function joinTerminalWraps(lines: readonly RawLine[]): readonly RawLine[] {
  const width = lines.find(({ text }, index) => RULE.test(text) && /^-+$/.test(lines[index + 1]?.text ?? ''))?.text
    .length;
  if (width === undefined || lines.some(({ text }) => text.length > width)) return lines;
  const isFull = (text: string): boolean => text.length === width;
  if (lines.filter(({ text }) => isFull(text)).length * 4 < lines.length) return lines;
  // A row may end just at the edge.
  return rejoin(lines, (text, next) => isFull(text) && !ROW_START.test(next));
}

function numberedLines(text: string, file: string): RawLine[] {
  const lines = text.split('\n', MAX_LINES + 1);
  if (lines.length > MAX_LINES) throw new InputError(`it has more than the limit of ${MAX_LINES} lines`, { file });
  return lines.map((line, index) => {
    if (line.length <= MAX_LINE_LENGTH) return { number: index + 1, text: line };
    const reason = `the line is longer than the limit of ${MAX_LINE_LENGTH} characters`;
    throw new InputError(reason, { file, line: index + 1 });
  });
}

/** Undoes what happened to a dump between the kernel and the file, and drops blank lines. */
export function unwrapDump(text: string, file: string): DumpLine[] {
  const bare = decodeQuotedPrintable(numberedLines(text, file)).map((line) => ({
    number: line.number,
    text: stripVTControlCharacters(line.text)
      .replace(/&nbsp;|[^\S\t]/g, ' ')
      .replace(PREFIX, ''),
  }));
  return joinTerminalWraps(bare).flatMap((line) => {
    const text = line.text.replace(MARGIN_MARK, (mark) => ' '.repeat(mark.length)).trimEnd();
    const words = text.match(/\S+/g)?.map((word) => word.replace(EMPHASIS, '$1'));
    return words ? { number: line.number, text, words, command: PROMPT.exec(line.text)?.[1] } : [];
  });
}

/** How many columns `text` takes up. */
export function widthOf(text: string, tabWidth = 8): number {
  let width = 0;
  for (const character of text) width += character === '\t' ? tabWidth - (width % tabWidth) : 1;
  return width;
}

export function marginOf(text: string): string {
  return text.slice(0, text.search(/\S/));
}

/** The offset at which the first `count` words end. */
export function endOfWord(text: string, count: number): number {
  const word = /\S+/g;
  for (let seen = 0; seen < count; seen++) if (!word.test(text)) return text.length;
  return word.lastIndex;
}
