import type { FileCoverageData, Range } from 'istanbul-lib-coverage';
import type { Counts } from './gcov.ts';

const numbered = <T>(items: readonly T[]): Record<string, T> => Object.fromEntries(items.entries());

/** What the build has appended to its copy of a file lies past the end of the user's, and is left out. */
export function toIstanbul(path: string, source: string, counts: Counts): FileCoverageData {
  const text = source.replace(/\n$/, '').split('\n');
  const exists = (line: number): boolean => line >= 1 && line <= text.length;
  // gcov knows no columns. Istanbul takes two things at one place for the same, so `nth` stands in.
  const at = (line: number, nth = 0, last = line): Range => ({
    start: { line, column: nth },
    end: { line: last, column: Math.max(nth, text[last - 1]?.length ?? 0) },
  });
  const byLine = <T>(map: ReadonlyMap<number, T>) =>
    [...map].filter(([line]) => exists(line)).sort(([a], [b]) => a - b);
  const [lines, branches] = [byLine(counts.lines), byLine(counts.branches)];
  const functions = [...counts.functions]
    .filter(([, { first }]) => exists(first))
    .sort(([name, a], [other, b]) => a.first - b.first || (name < other ? -1 : 1))
    .map(([name, { first, last, count }], index, all) => {
      const nth = index - all.findIndex(([, one]) => one.first === first);
      return { name, line: first, decl: at(first, nth), loc: at(first, nth, exists(last) ? last : first), count };
    });
  return {
    path,
    statementMap: numbered(lines.map(([line]) => at(line))),
    s: numbered(lines.map(([, count]) => count)),
    fnMap: numbered(functions.map(({ count: _, ...place }) => place)),
    f: numbered(functions.map(({ count }) => count)),
    branchMap: numbered(
      branches.map(([line, ways]) => ({ type: 'branch', line, loc: at(line), locations: ways.map(() => at(line)) })),
    ),
    b: numbered(branches.map(([, ways]) => ways)),
  };
}
