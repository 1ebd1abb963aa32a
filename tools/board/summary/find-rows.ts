/** Tells a table's rows from the prose, registers and other figures around them. */

import type { Ambiguities } from './ambiguities.ts';
import { carriesOn, isHexadecimal, isNumber, type Layout } from './columns.ts';
import { isIndentedLikeConsumer } from './consumers.ts';
import { MAX_WRAPS } from './limits.ts';
import { isComplete, isExact, type Reading, readAs, readRowWords } from './row-words.ts';
import { type DumpLine, endOfWord, widthOf } from './unwrap.ts';

/** A row as it was found, with the lines between it and the next. */
export interface Found extends Reading {
  readonly line: number;
  readonly text: string;
  readonly wordCount: number;
  /** The column at which its first cell ends. */
  readonly firstCellEnd: number;
  readonly after: DumpLine[];
}

/** A word that ends in a colon starts a line of something else, such as /proc/interrupts. */
const NAME = /^(?!.*:$).*[\p{L}\d]/u;
/** How far to the left of all others a row's figures may stand, and still be in their columns. */
const COLUMN_SLACK = 8;

/** The line at `index`, with those that a mailer wrapped it on to. */
function piecesOfRow(lines: readonly DumpLine[], index: number, layout: Layout): DumpLine[] {
  const pieces: DumpLine[] = [];
  let wordCount = 0;
  for (const line of lines.slice(index, index + MAX_WRAPS)) {
    const mayJoin = wordCount <= layout.columns.length && carriesOn(line.words);
    if (pieces.length > 0 && (!mayJoin || isComplete(readAs(line.words, 1, layout), layout))) break;
    pieces.push(line);
    wordCount += line.words.length;
  }
  return pieces;
}

/** One of the counts is spoilt, and the other columns show that it is a row all the same. */
function hasSpoiltCount([, ...cells]: readonly string[], { columns, hasConsumers }: Layout): boolean {
  if (hasConsumers ? cells.length < columns.length : cells.length !== columns.length) return false;
  const misfits = columns.filter(({ accepts }, index) => !accepts(cells[index] ?? '')).length;
  return misfits <= 2 && cells.slice(2).some(isNumber) && columns.length - misfits >= 2;
}

function candidates(
  lines: readonly DumpLine[],
  layout: Layout,
  accepts: (row: Found, words: string[]) => boolean,
): Found[] {
  const found: Found[] = [];
  for (let index = 0, first = lines[0]; first; first = lines[index]) {
    const pieces = piecesOfRow(lines, index, layout);
    const words = pieces.flatMap((piece) => piece.words);
    const text = pieces.map((piece) => piece.text).join('  ');
    const firstCellEnd = widthOf(text.slice(0, endOfWord(text, 2)));
    const reading = readRowWords(first.text, words, layout);
    const row = { ...reading, line: first.number, text, wordCount: words.length, firstCellEnd, after: [] };
    if (NAME.test(row.name) && accepts(row, words)) {
      found.push(row);
      index += pieces.length;
    } else {
      found.at(-1)?.after.push(first);
      index++;
    }
  }
  return found;
}

/** Figures that come after the last good row, with other text in between, are no part of the table. */
function withoutStragglers(found: readonly Found[], layout: Layout): readonly Found[] {
  const lastGood = found.findLastIndex((row) => isExact(row, layout));
  const isText = ({ text }: DumpLine): boolean => !layout.hasConsumers || !isIndentedLikeConsumer(text);
  const last = found.findIndex(({ after }, index) => index >= lastGood && after.some(isText));
  return lastGood < 0 || last < 0 ? found : found.slice(0, last + 1);
}

/** No row may vanish without a word, however it is damaged. */
function warnOfUnreadFigures(found: readonly Found[], ambiguities: Ambiguities): void {
  for (const { number, words } of found.slice(0, -1).flatMap(({ after }) => after)) {
    const figures = words.filter((word) => /^-?\d[\d,]*$/.test(word)).length;
    const isRegisters = words.every(isHexadecimal);
    if (figures >= 3 && figures * 2 >= words.length && !isRegisters) {
      ambiguities.add(number, `the figures after "${words[0]}" do not fit the columns, so the line is left out`);
    }
  }
}

/** With `exactOnly`, for text that may be no table at all, a line that is not just a row is passed over. */
export function findRows(
  lines: readonly DumpLine[],
  layout: Layout,
  exactOnly: boolean,
  ambiguities: Ambiguities,
): readonly Found[] {
  const sure = candidates(lines, layout, (row) => isExact(row, layout) && !isHexadecimal(row.name));
  const leftmost = sure.reduce((least, row) => Math.min(least, row.firstCellEnd), sure[0]?.firstCellEnd ?? 0);
  const isRow = (row: Found, words: string[]): boolean => {
    const isOutOfColumn = row.firstCellEnd < leftmost - COLUMN_SLACK;
    if (isExact(row, layout)) return !isHexadecimal(row.name) || !(isOutOfColumn || (exactOnly && sure.length === 0));
    if (exactOnly || isOutOfColumn || isHexadecimal(row.name)) return false;
    return row.cells.filter(isNumber).length >= 2 || (leftmost > 2 * COLUMN_SLACK && hasSpoiltCount(words, layout));
  };
  const found = withoutStragglers(candidates(lines, layout, isRow), layout);
  warnOfUnreadFigures(found, ambiguities);
  return found;
}
