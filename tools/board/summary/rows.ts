import type { ClockFacts } from '../board.ts';
import type { Ambiguities } from './ambiguities.ts';
import { isNumber, type Layout, RATE } from './columns.ts';
import { readConsumers } from './consumers.ts';
import { type Found, findRows } from './find-rows.ts';
import { isComplete } from './row-words.ts';
import { type DumpLine, endOfWord, marginOf } from './unwrap.ts';

export interface Row {
  readonly line: number;
  readonly name: string;
  /** The white space before the name. */
  readonly margin: string;
  /** The column at which its first cell ends. */
  readonly firstCellEnd: number;
  readonly facts: ClockFacts;
  /** Rows were cut out just above it. */
  readonly followsCut: boolean;
}

const LEAKED_COUNT = 1_000_000;
const CUT_MARK = /^[[(<]?(\.{2,}|\u2026|snip|cut)[\])>]?$/i;

/** A row that cannot be trusted is an error, unless the dump simply ends in it. */
function isUsable(row: Found, isLast: boolean, layout: Layout, ambiguities: Ambiguities): boolean {
  const { line, name, cells, rest, doubt } = row;
  const { columns } = layout;
  if (doubt) ambiguities.add(line, doubt);
  if (isComplete(row, layout)) {
    const holdsAnotherRow = rest.some(
      (_, index) => index + 2 < rest.length && rest.slice(index, index + 3).every(isNumber),
    );
    if (!isNumber(rest[0]) && !holdsAnotherRow) return true;
    ambiguities.refuse(line, `"${name}" has more numbers than the ${columns.length} columns of this dump`);
  }
  // In a row that is short of a cell, what looks like a leak is the rate, moved to the left.
  const moved = cells.slice(0, columns.indexOf(RATE)).findLastIndex((cell) => Number(cell) >= LEAKED_COUNT);
  if (moved > 0)
    ambiguities.refuse(line, `expected the ${columns[moved]?.title} of "${name}", but found "${cells[moved]}"`);
  const missing = columns[cells.length]?.title;
  if (rest.length > 0) ambiguities.refuse(line, `expected the ${missing} of "${name}", but found "${rest[0]}"`);
  // The last cell may itself be cut, so it takes one after the rate to vouch for the rate.
  const hasRate = cells.length > columns.indexOf(RATE) + 1;
  const short = `the row of "${name}" ends before its ${missing}`;
  if (!hasRate && !isLast) ambiguities.refuse(line, short);
  ambiguities.add(line, hasRate ? short : `${short}, and is left out`);
  return hasRate;
}

function factsOf({ cells, rest, text, wordCount, after }: Found, { columns, hasConsumers }: Layout): ClockFacts {
  const facts: ClockFacts = {};
  for (const [index, cell] of cells.entries()) columns[index]?.store(facts, cell);
  if (hasConsumers) facts.consumers = readConsumers(text.slice(endOfWord(text, wordCount - rest.length)), after);
  return facts;
}

export function readRows(
  lines: readonly DumpLine[],
  layout: Layout,
  exactOnly: boolean,
  ambiguities: Ambiguities,
): Row[] {
  const found = findRows(lines, layout, exactOnly, ambiguities);
  return found
    .filter((row) => isUsable(row, row === found.at(-1), layout, ambiguities))
    .map((row, index) => ({
      line: row.line,
      name: row.name,
      margin: marginOf(row.text),
      firstCellEnd: row.firstCellEnd,
      facts: factsOf(row, layout),
      followsCut: found[index - 1]?.after.some(({ words }) => CUT_MARK.test(words.join(''))) ?? false,
    }));
}
