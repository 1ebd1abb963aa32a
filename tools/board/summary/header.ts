import {
  ACCURACY,
  type Column,
  DUTY,
  ENABLE,
  HARDWARE,
  isNumber,
  type Layout,
  PHASE,
  PREPARE,
  PROTECT,
  RATE,
  vendorColumn,
} from './columns.ts';
import { MAX_COLUMNS, MAX_WRAPS } from './limits.ts';
import { type DumpLine, marginOf, RULE } from './unwrap.ts';

export interface Header extends Layout {
  /** The index of the first line after it. */
  readonly end: number;
  /** How far a root's name is indented under it. */
  readonly rootIndent: number;
}

/** A heading stands for the first of its columns that is still free. */
const HEADINGS: readonly (readonly [RegExp, ...Column[]])[] = [
  [/^(count|cnt)$/, ENABLE, PREPARE, PROTECT],
  [/^en(able)?_?(cnt|count)$/, ENABLE],
  [/^prep(are)?(_?(cnt|count))?$/, PREPARE],
  [/^prot(ect)?(_?(cnt|count))?$/, PROTECT],
  [/^(rate|freq(uency)?)(_?[([]?hz[)\]]?)?$/, RATE],
  [/^accuracy$/, ACCURACY],
  [/^phase$/, PHASE],
  [/^(duty|cycle|duty_cycle)$/, DUTY],
  [/^(hardware|hw)_enabled?$/, HARDWARE],
  [/^enabled?$/, ENABLE, HARDWARE],
];
const TWO_WORD_HEADING = /\b(enable|prepare|protect|duty|hardware|hw) (count|cnt|cycle|enable)\b/g;
const UPPER_WORDS = new Set(['enable', 'prepare', 'protect', 'duty', 'hardware', 'connection']);
const FIRST_HEADING = /^(clock|clk|name|clock_name)$/i;
/** What gives away a sentence such as `Clock rate and enable count are wrong:`. */
const PROSE = /[.,:;?!]$|^(the|an?|and|or|but|is|are|was|were|has|have|with|of|for|in|to|when|after|before|vs)$/i;

interface Word {
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

function wordsOf(text: string): Word[] {
  const matches = [...text.toLowerCase().matchAll(/\S+/g)];
  return matches.map(({ 0: word, index }) => ({ text: word, start: index, end: index + word.length }));
}

/** The headings on a line. A vendor's word on the line above, such as `min` over `rate`, becomes part of one. */
function headingsOf(line: DumpLine, above: DumpLine | undefined): string[] {
  const lower = wordsOf(line.text.replace(TWO_WORD_HEADING, '$1_$2'));
  const isUpperLine = above?.words.some((word) => word.toLowerCase() === 'prepare');
  const upper = above && isUpperLine ? wordsOf(above.text).filter(({ text }) => !UPPER_WORDS.has(text)) : [];
  return lower.slice(0, MAX_COLUMNS).map(({ text, start, end }) => {
    const over = upper.find((word) => word.start < end && start < word.end);
    return over ? `${over.text}_${text}` : text;
  });
}

function layoutOf(headings: readonly string[]): Layout {
  const consumersAt = headings.findIndex((heading) => /^consumers?$/.test(heading));
  const columns: Column[] = [];
  for (const heading of consumersAt < 0 ? headings : headings.slice(0, consumersAt)) {
    const [, ...candidates] = HEADINGS.find(([pattern]) => pattern.test(heading)) ?? [];
    columns.push(candidates.find((column) => !columns.includes(column)) ?? vendorColumn(heading));
  }
  return { columns, hasConsumers: consumersAt >= 0 };
}

const isProse = ({ words }: DumpLine): boolean => words.some((word) => PROSE.test(word));
const startsHeader = ({ words }: DumpLine): boolean => words.length > 1 && FIRST_HEADING.test(words[0] ?? '');
const indentOf = (line: DumpLine): number => marginOf(line.text).length;

/** The header whose `clock` heading is on the line at `index`, if there is one. */
export function readHeader(lines: readonly DumpLine[], index: number): Header | undefined {
  const line = lines[index];
  if (!line || !FIRST_HEADING.test(line.words[0] ?? '') || isProse(line)) return undefined;
  const following = lines.slice(index + 1, index + 1 + MAX_WRAPS);
  const stop = following.findIndex(({ text, words }) => RULE.test(text) || words.some(isNumber));
  const rule = following[stop] && RULE.test(following[stop].text) ? following[stop] : undefined;
  const isHeading = (word: string): boolean => /^(consumer|id)$/i.test(word) || HEADINGS.some(([is]) => is.test(word));
  const wrapped = following.slice(0, Math.max(stop, 0)).filter(({ words }) => rule || words.every(isHeading));
  // Then the rule belongs to a header further down.
  if (wrapped.some((rest) => rest.command !== undefined || isProse(rest) || startsHeader(rest))) return undefined;

  const headings = [...headingsOf(line, lines[index - 1]), ...wrapped.flatMap((rest) => headingsOf(rest, undefined))];
  const layout = layoutOf(headings.slice(headings[1] === 'name' ? 2 : 1, MAX_COLUMNS));
  if (![ENABLE, RATE].every((column) => layout.columns.includes(column))) return undefined;
  const rootIndent = Math.max(indentOf(line) - 2, rule ? indentOf(rule) + 1 : 1);
  return { ...layout, end: index + 1 + wrapped.length, rootIndent };
}
