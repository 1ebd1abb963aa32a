/** Comments, indentation, and the line that opens a case. */
import { didYouMean } from '../../../framework/input/did-you-mean.ts';
import { NAME } from './forms.ts';
import { type Line, quote } from './line.ts';
import type { Written } from './syntax.ts';

export interface CaseHead {
  readonly name: string;
  readonly xfail?: string;
}

/** A comment starts at a `#` that starts a word. */
export function splitRemark(text: string): { readonly code: string; readonly remark?: string } {
  const hash = text.includes('#') ? text.search(/(?<!\S)#/) : -1;
  return hash < 0 ? { code: text } : { code: text.slice(0, hash), remark: text.slice(hash).trimEnd() };
}

/** `caseLines` has the line of each case so far, and gains this one's. */
export function readCaseHead(line: Line, caseLines: Map<string, number>): CaseHead {
  const name = line.read(1, "the case's name", NAME.read);
  const first = caseLines.get(name);
  if (first) line.fail(1, `there is a case ${quote(name)} already, on line ${first}`);
  caseLines.set(name, line.number);
  const mark = line.words[2];
  if (mark === undefined) return { name };
  if (mark !== 'xfail') line.end(2, `case NAME [xfail REASON]${didYouMean(mark, ['xfail'])}`);
  return { name, xfail: line.read(3, 'the reason why this is a known fault', () => line.textFrom(3)) };
}

export function printComments(depth: number, comments: readonly string[] = []): string {
  return comments.map((comment) => (comment ? `${'  '.repeat(depth)}${comment}\n` : '\n')).join('');
}

export function printLine(depth: number, code: string, { comments, remark }: Written): string {
  return `${printComments(depth, comments)}${'  '.repeat(depth)}${code}${remark ? ` ${remark}` : ''}\n`;
}

export function printCaseHead(head: CaseHead & Written): string {
  return printLine(0, `case ${head.name}${head.xfail ? ` xfail ${head.xfail}` : ''}`, head);
}
