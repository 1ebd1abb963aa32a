/** The file of `--known_failures`: a name or a glob on each line, and comments. */
import { printable } from '../../io/printable.ts';

export interface KnownEntry {
  readonly pattern: string;
  readonly line?: number;
  /** The lines above it, which move with it. */
  readonly comments: readonly string[];
  /** What follows it on its line. */
  readonly remark?: string;
}

export interface KnownList {
  /** Up to the last blank line before the first entry. */
  readonly head: readonly string[];
  readonly entries: readonly KnownEntry[];
  readonly tail: readonly string[];
}

export function parseKnownList(text: string): KnownList {
  const entries: KnownEntry[] = [];
  let [head, waiting]: [string[], string[]] = [[], []];
  for (const [at, line] of text.trimEnd().split('\n').entries()) {
    const [, pattern = '', remark] = /^\s*(.*?)\s*((?<=^|\s)#.*?)?\s*$/s.exec(line) ?? [];
    if (pattern) entries.push({ pattern, line: at + 1, comments: waiting.splice(0), remark });
    else if (remark || entries.length > 0 || head.length + waiting.length > 0) waiting.push(remark ?? '');
    if (!pattern && !remark && entries.length === 0) head.push(...waiting.splice(0));
  }
  if (entries.length === 0 && waiting.length > 0) [head, waiting] = [[...head, ...waiting, ''], []];
  return { head, entries, tail: waiting };
}

/** The glob for one name. A character that a line cannot hold is left open. */
export function patternFor(name: string): string {
  const spelt = [...name].map((one) =>
    printable(one) === one && !/[^\S ]/.test(one) ? one.replace(/[*?[\\]/, '\\$&') : '?',
  );
  return spelt.join('').replace(/^ | $|(?<=^| )#/g, '[$&]') || '?';
}

/** Sorted. The comments of an entry that goes stay, above the next. */
export function printKnownList(
  { head, entries, tail }: KnownList,
  gone: ReadonlySet<KnownEntry>,
  added: readonly string[],
): string {
  const orphans: string[] = [];
  const kept = entries.flatMap((entry) => {
    if (!gone.has(entry)) return { ...entry, comments: [...orphans.splice(0), ...entry.comments] };
    orphans.push(...entry.comments, ...(entry.remark ? [entry.remark] : []));
    return [];
  });
  const lines = [...kept, ...added.map((pattern): KnownEntry => ({ pattern, comments: [] }))]
    .sort((a, b) => (a.pattern < b.pattern ? -1 : Number(a.pattern > b.pattern)))
    .flatMap(({ pattern, comments, remark }) => [...comments, remark ? `${pattern} ${remark}` : pattern]);
  const text = [...head, ...lines, ...orphans, ...tail].join('\n').trim();
  return text && `${text}\n`;
}
