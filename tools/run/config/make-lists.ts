/** The lists of a Kbuild file or Makefile, the kernel's or a project's. All else in the file is left to make. */
import { InputError, type Place } from '../../../framework/input/input-error.ts';
import { MAX_NESTING } from './limits.ts';
import { type Line, LineReader } from './line-reader.ts';

const LIST = /^(obj|[\w-]+?(?=-(?:y\b(?!-)|objs|\$)))-(\S*?)\s*[+:?]?=(.*)$/s;
export const CONDITIONAL = /^(else\s+)?(ifn?def|ifn?eq)\b\s*(.*)$/s;

/** A conditional, and whether we are in the branch where it holds. `chained` marks one opened by `else if…`. */
export interface Guard extends Line {
  readonly holds: boolean;
  readonly chained: boolean;
}

/** `LIST-SWITCH += NAMES`, under the conditionals around it. */
export interface MakeList {
  /** `obj`, or the name of a module that is made of several objects. */
  readonly list: string;
  /** Undefined for a line of `obj-` that is not as plain as that. */
  readonly switch: string | undefined;
  readonly names: readonly string[];
  readonly guards: readonly Guard[];
  readonly place: Place;
}

export function readMakeLists(makefile: string, file: string): MakeList[] {
  const lists: MakeList[] = [];
  const guards: Guard[] = [];
  const lines = new LineReader(makefile, file);
  for (let line = lines.nextJoined(); line; line = lines.nextJoined()) {
    const { place } = line;
    const text = line.text.replace(/#.*/s, '').trim();
    if (/^else\b/.test(text)) guards.push(...guards.splice(-1).map((guard) => ({ ...guard, holds: false })));
    if (CONDITIONAL.test(text)) guards.push({ text, place, holds: true, chained: text.startsWith('else') });
    if (guards.length > MAX_NESTING)
      throw new InputError(`conditionals nest deeper than the limit of ${MAX_NESTING}`, place);
    if (text === 'endif')
      guards.length = Math.max(
        guards.findLastIndex(({ chained }) => !chained),
        0,
      );
    const [, list, option = '', names = ''] = LIST.exec(text) ?? [];
    if (list) lists.push({ list, switch: option, names: names.match(/\S+/g) ?? [], guards: [...guards], place });
    else if (/^obj-(\$|[ym]\s)/.test(text))
      lists.push({ list: 'obj', switch: undefined, names: [], guards: [], place });
  }
  return lists;
}
