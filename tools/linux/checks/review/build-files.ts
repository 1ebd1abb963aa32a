/** What a patch's Makefiles, Kconfig files and bindings say of its drivers. The boards are built without them. */
import { dirname, join } from 'node:path';
import { InputError } from '../../../../framework/input/input-error.ts';
import { walkFolder } from '../../../io/walk-folder.ts';
import { readMakeLists } from '../../../run/config/make-lists.ts';
import { emptyKconfig } from '../../../run/config/option.ts';
import { readKernelKconfig } from '../../../run/config/read-kconfig.ts';
import { Makefiles } from '../../tree/makefiles.ts';
import { scanSource } from '../../tree/scan-source.ts';
import type { TreeView } from '../../tree/tree-view.ts';
import { kindOf } from '../diff/proof/other-files.ts';
import type { Part } from '../diff/proof/proof.ts';
import type { Step } from './series.ts';
import type { Objection, Remarks } from './verdict.ts';

const BINDINGS = 'Documentation/devicetree/bindings';

const objection = (check: string, file: string, line: number, text: string): Objection => ({
  check,
  place: { file, line },
  text: [text],
});

/** The patches' own files come first, since the answer is mostly there. */
function anyFileBelow(
  view: TreeView,
  folder: string,
  isKind: (path: string) => boolean,
  has: (text: string) => boolean,
) {
  const hasIt = (path: string): boolean => path.startsWith(folder) && isKind(path) && has(view.text(path));
  if ([...view.changes.keys()].some(hasIt)) return true;
  const top = join(view.tree, folder);
  return view.isFolder(folder) && walkFolder(top).files.some((file) => hasIt(file.slice(view.tree.length + 1)));
}

function isOption(name: string, view: TreeView): boolean {
  const definition = new RegExp(`^\\s*(menu)?config\\s+${name}\\s*$`, 'm');
  const isKconfig = (path: string): boolean => kindOf(path) === 'kconfig';
  return ['drivers/clk/', ''].some((folder) => anyFileBelow(view, folder, isKconfig, (text) => definition.test(text)));
}

/** Undefined for a line that is no plain list of objects. */
function judgeListing(file: string, line: number, { after }: Step, last: TreeView): Objection[] | undefined {
  const text = after.text(file);
  const lists = readMakeLists(text, file);
  const list = lists.findLast(({ place }) => (place.line ?? 0) <= line);
  const joined = text.split('\n').slice((list?.place.line ?? 1) - 1, line - 1);
  if (!list?.switch || !joined.every((one) => one.endsWith('\\'))) return undefined;
  if (list.names.some((name) => !/^[\w/.+-]+(\.o|\/)$/.test(name))) return undefined;
  const exists = (name: string): boolean =>
    lists.some((other) => `${other.list}.o` === name) ||
    [name.replace(/o$/, 'c'), `${name}Makefile`].some((path) => after.read(`${dirname(file)}/${path}`));
  const option = /CONFIG_(\w+)/.exec(list.switch)?.[1];
  return [
    ...list.names.filter((name) => !exists(name)).map((name) => `there is no source for ${name}`),
    ...(option && !isOption(option, last) ? [`no Kconfig file has the option ${option}`] : []),
  ].map((complaint) => objection('Makefile', file, line, complaint));
}

function judgeKconfig(file: string, { before, after }: Step): Objection[] | undefined {
  const faultIn = (view: TreeView): InputError | undefined => {
    try {
      readKernelKconfig(emptyKconfig(), file, view.text(file));
      return undefined;
    } catch (error) {
      if (error instanceof InputError) return error;
      throw error;
    }
  };
  const fault = faultIn(after);
  if (!fault) return [];
  return faultIn(before) ? undefined : [objection('Kconfig', file, fault.place?.line ?? 1, fault.reason)];
}

/** Undefined if reading cannot settle that part. A line that goes is settled by what the Makefiles still build. */
export function judgeBuildLine({ file, side, lines: [line] = [1, 1] }: Part, step: Step, last: TreeView) {
  if (!file.startsWith('drivers/')) return undefined;
  if (kindOf(file) === 'kconfig') return judgeKconfig(file, step);
  if (kindOf(file) !== 'makefile') return undefined;
  if (side === 'after') return judgeListing(file, line, step, last);
  const list = readMakeLists(step.before.text(file), file).findLast(({ place }) => (place.line ?? 0) <= line);
  if (!list?.switch || !list.names.some((name) => step.before.text(file).split('\n')[line - 1]?.includes(name)))
    return undefined;
  const sources = list.names.map((name) => `${dirname(file)}/${name.replace(/o$/, 'c')}`);
  return sources
    .filter((source) => last.read(source) && !new Makefiles(last).optionsFor(source))
    .map((source) => objection('Makefile', file, line, `no Makefile builds ${source} any more`));
}

const lineWith = (text: string, word: string): number =>
  text.slice(0, Math.max(text.indexOf(word), 0)).split('\n').length;

/** `last` is the tree after the whole series, since a later patch may bring what a new file lacks. */
export function judgeNewSource(file: string, last: TreeView, series: readonly Step[]): Remarks {
  const text = last.text(file);
  if (!text) return {};
  const objections: Objection[] = [];
  const name = `"${file.slice(dirname(file).length + 1)}"`;
  const isIncluded = anyFileBelow(
    last,
    `${dirname(file)}/`,
    (path) => path.endsWith('.c'),
    (other) => other.includes(`#include ${name}`),
  );
  if (!isIncluded && !new Makefiles(last).optionsFor(file))
    objections.push(objection('Makefile', file, 1, 'no Makefile builds it'));

  const compatibles = scanSource(text).matches.map(([compatible]) => compatible);
  const mentions = (binding: string): boolean =>
    binding.split(/[^\w,.+-]+/).some((word) => compatibles.includes(word.replace(/,$/, '')));
  if (compatibles.length === 0 || anyFileBelow(last, `${BINDINGS}/`, () => true, mentions)) return { objections };
  const own = series.flatMap(({ files }) => files).find((path) => path.startsWith(BINDINGS) && last.read(path));
  if (!own) return { objections, notes: [`No binding in the tree has ${compatibles[0]}.`] };
  const complaint = `it matches ${compatibles.join(', ')}, and none of the compatibles of ${own}`;
  return { objections: [...objections, objection('binding', file, lineWith(text, `"${compatibles[0]}"`), complaint)] };
}
