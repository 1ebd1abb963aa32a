import { dirname, join, resolve } from 'node:path';
import { InputError, type Place } from '../../../framework/input/input-error.ts';
import { pathKind } from '../../io/path-kind.ts';
import { readText } from '../../io/read-file.ts';
import { unknownOption } from './check-settings.ts';
import { MAX_NESTING } from './limits.ts';
import { excerpt } from './line-reader.ts';
import type { Guard, MakeList } from './make-lists.ts';
import { CONDITIONAL, readMakeLists } from './make-lists.ts';
import { isEnabled } from './option.ts';
import type { Solver } from './solver.ts';

const SUITE_FILE = /\.([cm]?[jt]s|clk)$/;

type ObjectList = MakeList & { readonly switch: string };

export interface Kbuild {
  readonly file: string;
  readonly lists: readonly ObjectList[];
}

/** As for C, `pll.o` may stand for its source. If that is C, the list is a kernel's, whatever lies beside it. */
function sourceOf(name: string, folder: string): string {
  if (!name.endsWith('.o')) return name;
  const sources = ['c', 'ts', 'js', 'clk'].map((extension) => name.slice(0, -1) + extension);
  const source = sources.find((candidate) => pathKind(join(folder, candidate)) === 'file');
  return source && SUITE_FILE.test(source) ? source : name;
}

/** The `obj-` lines of a folder's Kbuild, or else of its Makefile. */
export function readKbuild(folder: string): Kbuild | undefined {
  const file = ['Kbuild', 'Makefile'].map((name) => join(folder, name)).find((path) => pathKind(path) === 'file');
  if (!file) return undefined;
  const lists = readMakeLists(readText(file), file)
    .filter(({ list }) => list === 'obj')
    .map((one): ObjectList => {
      if (one.switch === undefined)
        throw new InputError('expected a line such as "obj-$(CONFIG_NAME) += suite.ts"', one.place);
      return { ...one, switch: one.switch, names: one.names.map((name) => sourceOf(name, folder)) };
    });
  return { file, lists };
}

export function listsSuites({ lists }: Kbuild): boolean {
  return lists.some(({ names }) => names.some((name) => SUITE_FILE.test(name)));
}

export function listsObjectCode({ lists }: Kbuild): boolean {
  return lists.some(({ names }) => names.some((name) => name.endsWith('.o')));
}

/** Gathers the suite files that Kbuild files list under options that are on. */
export class SuiteFiles {
  readonly files = new Set<string>();
  readonly kbuildFiles = new Set<string>();
  readonly #solver: Solver;

  constructor(solver: Solver) {
    this.#solver = solver;
  }

  add({ file, lists }: Kbuild, depth = 0): void {
    if (this.kbuildFiles.has(resolve(file))) return;
    this.kbuildFiles.add(resolve(file));
    for (const { switch: option, names, guards, place } of lists) {
      const value = this.#expand(option, place);
      if (!isEnabled(value) || !guards.every((guard) => this.#test(guard) === guard.holds)) continue;
      for (const name of names) this.#addEntry(join(dirname(file), name), place, depth);
    }
  }

  #addEntry(path: string, place: Place, depth: number): void {
    if (path.endsWith('.o')) return;
    const kind = pathKind(path);
    if (!kind) throw new InputError(`there is no file ${path}`, place);
    if (kind === 'file') {
      if (!SUITE_FILE.test(path)) throw new InputError(`${path} is no suite: expected a .ts, .js or .clk file`, place);
      this.files.add(resolve(path));
      return;
    }
    if (depth === MAX_NESTING) throw new InputError(`folders nest deeper than the limit of ${MAX_NESTING}`, place);
    const inner = readKbuild(path);
    if (!inner) throw new InputError(`the folder ${path} has no Kbuild or Makefile`, place);
    this.add(inner, depth + 1);
  }

  /** Puts in the values of options as make sees them: one that is off is empty. */
  #expand(text: string, place: Place): string {
    const expanded = text.replace(/\$[({]CONFIG_(\w+)[)}]/g, (_, name: string) => {
      const option = this.#solver.kconfig.options.get(name);
      if (!option) throw new InputError(unknownOption(name, this.#solver.kconfig), place);
      return this.#solver.value(option).replace(/^n$/, '');
    });
    if (/[$(]|CONFIG_/.test(expanded))
      throw new InputError(`expected $(CONFIG_NAME), but found "${excerpt(text)}"`, place);
    return expanded;
  }

  #test({ text, place }: Guard): boolean {
    const [, , keyword = '', subject = ''] = CONDITIONAL.exec(text) ?? [];
    const negated = keyword.startsWith('ifn');
    if (keyword.endsWith('def')) return (this.#expand(`$(${subject})`, place) !== '') !== negated;
    const [, left, right] = /^\(([^,]*),([^,]*)\)$/.exec(subject) ?? [];
    if (left === undefined || right === undefined)
      throw new InputError(`expected ${keyword} ($(CONFIG_NAME),VALUE)`, place);
    return (this.#expand(left.trim(), place) === this.#expand(right.trim(), place)) !== negated;
  }
}
