/** Reads our own C files as lists of definitions. tools/scenario/export/c/support.h has the rules that they follow. */

export interface Definition {
  readonly name: string;
  /** With the comment above it. */
  readonly text: string;
}

export interface CFile {
  readonly includes: readonly string[];
  readonly definitions: readonly Definition[];
}

/** A macro, a structure, an action, or else a function or a variable. */
const NAMES = [
  /^#define (\w+)/,
  /^struct (\w+) \{/,
  /^KUNIT_DEFINE_ACTION_WRAPPER\((\w+)/,
  /(?!__printf)\b(\w+)(?:\(| =|;)/,
];

/** A user's text is all in strings and comments, so without those it can call on nothing. */
export function bareCode(code: string): string {
  return code.replace(/"(?:[^"\\\n]|\\.)*"|\/\*.*?\*\//gs, ' ');
}

function settleConditions(source: string, uses: (name: string) => boolean): string {
  /** Undefined for a condition that is left to the compiler. */
  const open: (boolean | undefined)[] = [];
  const isKept = (line: string): boolean => {
    const [, used] = /^#ifdef USES_(\w+)$/.exec(line) ?? [];
    if (line.startsWith('#if')) open.push(used === undefined ? undefined : uses(used));
    const isSettled = used !== undefined || (line === '#endif' && open.pop() !== undefined);
    return !isSettled && !open.includes(false);
  };
  return source.split('\n').filter(isKept).join('\n');
}

function nameOf(text: string): string {
  const code = bareCode(text).trim();
  const name = NAMES.map((pattern) => pattern.exec(code)?.[1]).find(Boolean);
  if (!name) throw new Error(`this C defines nothing:\n${text}`);
  return name;
}

export function includesOf(text: string): string[] {
  return text.match(/(?<=^#include [<"])[^>"]+/gm) ?? [];
}

export function readDefinitions(source: string, uses: (name: string) => boolean): CFile {
  const [head = '', ...texts] = settleConditions(source, uses)
    .trimEnd()
    .split(/\n\n(?=\S)/);
  return { includes: includesOf(head), definitions: texts.map((text) => ({ name: nameOf(text), text })) };
}
