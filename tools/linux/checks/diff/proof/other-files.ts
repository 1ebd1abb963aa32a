/** The files of a patch that are not C. */

import { basename } from 'node:path';
import { unmatched } from './edits.ts';
import { type BySide, notTried, type Part, proven, SIDES, type Verdict } from './proof.ts';

export type FileKind = 'prose' | 'code' | 'devicetree' | 'overlay' | 'makefile' | 'kconfig' | 'other';

const KINDS: readonly (readonly [FileKind, RegExp])[] = [
  [
    'prose',
    /^(Documentation|LICENSES|samples|tools\/testing)\/|^(MAINTAINERS|CREDITS|COPYING|README|\.mailmap)$|\.rst$/,
  ],
  ['code', /\.[ch]$/],
  ['devicetree', /\.dtsi?$/],
  ['overlay', /\.dtso$/],
  ['makefile', /(^|\/)(Makefile|Kbuild)[^/]*$/],
  ['kconfig', /(^|\/)Kconfig[^/]*$/],
];

export const kindOf = (path: string): FileKind => KINDS.find(([, pattern]) => pattern.test(path))?.[0] ?? 'other';

interface Line {
  readonly number: number;
  readonly text: string;
}

const numbered = (source: string): Line[] => source.split('\n').map((text, at) => ({ number: at + 1, text }));

/** A backslash carries a comment on, and a blank line ends what a backslash carries on, so those count. */
function withoutComments(lines: readonly Line[]): Line[] {
  return lines.filter(({ text }, at) => !/^(\s*| *#(.*[^\\])?)$/.test(text) || lines[at - 1]?.text.endsWith('\\'));
}

/** A help text lasts while its lines are indented as far as its first. */
function withoutHelp(lines: readonly Line[]): Line[] {
  const indentOf = (text: string): number =>
    [...(/^\s*/.exec(text)?.[0] ?? '')].reduce((column, char) => (char === '\t' ? (column & ~7) + 8 : column + 1), 0);
  let help: number | 'next' | undefined;
  return lines.filter(({ text }) => {
    if (!text.trim()) return true;
    if (help === 'next') help = indentOf(text) || undefined;
    if (help !== undefined && indentOf(text) >= help) return false;
    help = text.trim() === 'help' ? 'next' : undefined;
    return true;
  });
}

/** A devicetree's source has C's comments, but its `#address-cells` is no directive and its names have hyphens. */
function devicetreeLines(source: string): Line[] {
  const blank = (found: string): string => (found.startsWith('"') ? found : ` ${found.replace(/[^\n]/g, '')}`);
  return numbered(source.replace(/"(?:[^"\\\n]|\\.)*"|\/\*[\s\S]*?\*\/|\/\/.*/g, blank))
    .map(({ number, text }) => ({ number, text: text.includes('"') ? text.trim() : text.trim().replace(/\s+/g, ' ') }))
    .filter(({ text }, at, all) => text || all[at - 1]?.text.endsWith('\\'));
}

function linesThatCount(kind: FileKind, source: string): Line[] {
  if (kind === 'devicetree' || kind === 'overlay') return devicetreeLines(source);
  if (kind === 'kconfig')
    return withoutComments(withoutHelp(numbered(source)).map((line) => ({ ...line, text: line.text.trim() })));
  return kind === 'makefile' ? withoutComments(numbered(source)) : numbered(source);
}

export function whyNotRead(path: string): Verdict {
  const whys: Partial<Record<FileKind, string>> = {
    overlay: 'overlays are not applied to any board',
    makefile: 'the drivers are not built by make here, so a Makefile is not tried',
    kconfig: 'the drivers are not chosen by Kconfig here, so its files are not tried',
  };
  return notTried('not-read', whys[kindOf(path)] ?? `no board is built from a file such as ${basename(path)}`);
}

/** Gives `verdict` to each changed line that is more than a comment. A side that lacks the file has no text. */
export function partsOfText(file: string, texts: Partial<BySide<string>>, verdict: Verdict): Part[] {
  const kind = kindOf(file);
  if (kind === 'prose') return [{ file, side: 'after', ...proven('no-code') }];
  const [before = [], after = []] = SIDES.map((side) => linesThatCount(kind, texts[side] ?? ''));
  const changed = unmatched({ before, after }, ({ text }) => text);
  const parts = SIDES.flatMap((side) =>
    changed[side].map(({ number }): Part => ({ file, side, lines: [number, number], ...verdict })),
  );
  if (parts.length > 0) return parts;
  // The new contents of a binary file are not known, and an empty file may be included by another.
  const isKnown = kind !== 'other' && texts.before !== undefined && texts.after !== undefined;
  return [{ file, side: 'after', ...(isKnown ? proven('same-text') : verdict) }];
}
