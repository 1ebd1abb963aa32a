/** Which of a tree's boards use some source files. Hundreds may, so it picks one for each chip, and a few at most. */

import { basename, dirname } from 'node:path';
import { InputError } from '../../../framework/input/input-error.ts';
import { DeviceNode } from '../../../framework/of/live/device-node.ts';
import { affectedSymbols, chipsOfEdits } from './affected-symbols.ts';
import { type BoardFile, devicetreeSources, readBoard } from './board-file.ts';
import { isFramework } from './framework.ts';
import { Makefiles } from './makefiles.ts';
import { compatiblesOf, isEnabled } from './nodes.ts';
import { scanSource } from './scan-source.ts';
import { SourceIndex } from './source-index.ts';
import { TreeView } from './tree-view.ts';

export interface BoardChoice {
  readonly boards: readonly BoardFile[];
  /** Some of the files are the framework's or a helper, or serve more chips than were picked. */
  readonly isSpread: boolean;
}

const ARCHITECTURES = ['arm64', 'riscv', 'arm'];
const MOST_BOARDS = 6;
/** How many boards of a chip are read in search of one that has the node enabled. */
const MOST_TRIES = 6;

/** The devicetree sources, and which includes which. */
class Devicetrees {
  readonly #texts = new Map<string, string>();
  readonly #includers = new Map<string, string[]>();

  constructor(view: TreeView) {
    const changed = [...view.changes.keys()].filter((path) => /\.dtsi?$/.test(path));
    for (const path of [...ARCHITECTURES.flatMap((one) => devicetreeSources(view.tree, one)), ...changed])
      this.#texts.set(path, view.text(path));
    for (const [path, text] of this.#texts)
      for (const [, name = ''] of text.matchAll(/^(?:#include|\/include\/)\s*["<](?:[^">]*\/)?([^">]+)/gm))
        this.#includers.set(name, [...(this.#includers.get(name) ?? []), path]);
  }

  mentioning(compatible: string): string[] {
    return [...this.#texts].flatMap(([path, text]) => (text.includes(`"${compatible}"`) ? [path] : []));
  }

  /** The nearest first. */
  boardsWith(paths: readonly string[]): string[] {
    const reached = new Set(paths);
    for (const path of reached) for (const above of this.#includers.get(basename(path)) ?? []) reached.add(above);
    return [...reached].filter((path) => path.endsWith('.dts'));
  }
}

/** The compatibles of the drivers that reach a file, best first. */
function compatiblesReaching(file: string, view: TreeView, index: SourceIndex): string[] {
  const [before, after] = [new TreeView(view.tree).text(file), view.text(file)];
  const own = [before, after].flatMap((text) => scanSource(text).matches.map(([compatible]) => compatible));
  if (own.length > 0 && !isFramework(file))
    return [...new Set([...inTurns([...chipsOfEdits(before, after).values()]), ...own])];

  const folder = isFramework(file) || !file.startsWith('drivers/clk/') ? 'drivers/clk' : dirname(file);
  const affected = affectedSymbols(before, after);
  const defined = file.endsWith('.c') ? scanSource(after || before).defines : [];
  const wanted = defined.filter((name) => affected.has(name));
  const signs = file.endsWith('.c') ? (wanted.length > 0 ? wanted : defined) : [basename(file)];
  const drivers = index.filesIn(folder).filter((one) => index.compatiblesOf(one).length > 0 && !isFramework(one));
  const uses = (text: string): number => signs.reduce((sum, sign) => sum + text.split(sign).length - 1, 0);
  const ranked = drivers
    .map((driver) => ({ driver, text: view.text(driver) }))
    .map(({ driver, text }) => ({ driver, uses: uses(text), size: text.length }))
    .sort((a, b) => b.uses - a.uses || b.size - a.size);
  // With no user in sight, they reach it through a macro or another helper, or it lies beneath them all.
  const isReached = ranked.some((one) => one.uses > 0);
  const users = ranked.filter(
    (one) => one.uses > 0 || (!isReached && (isFramework(file) || file.startsWith('drivers/clk/'))),
  );
  const vendors =
    folder === 'drivers/clk' ? firstOfEachFolder(users.map(({ driver }) => driver)) : users.map(({ driver }) => driver);
  // A driver for many chips builds each one's file under the option that guards its compatible.
  const options = new Makefiles(view).optionsFor(file) ?? [];
  const guarded = vendors.flatMap((driver) =>
    index
      .compatiblesOf(driver)
      .filter((compatible) =>
        index.driversFor(compatible).some((match) => match.options.some((option) => options.includes(option))),
      ),
  );
  return guarded.length > 0
    ? guarded
    : vendors.flatMap((driver) => index.compatiblesOf(driver).slice(0, vendors.length > 1 ? 1 : undefined));
}

function firstOfEachFolder(files: readonly string[]): string[] {
  return files.filter((file, at) => files.findIndex((other) => dirname(other) === dirname(file)) === at);
}

/** One from each list in turn, so that no file takes all the places. */
function inTurns<T>(lists: readonly (readonly T[])[]): T[] {
  const longest = Math.max(0, ...lists.map(({ length }) => length));
  return [
    ...new Set(Array.from({ length: longest }, (_, at) => lists.flatMap((list) => list.slice(at, at + 1))).flat()),
  ];
}

/** `files` are paths in the tree: C files, headers, devicetree sources, or a folder's Makefile or Kconfig. */
export async function boardsForFiles(
  files: readonly string[],
  view: TreeView,
  site: { readonly buildDir: string; readonly moreDrivers?: readonly string[] },
): Promise<BoardChoice> {
  const index = new SourceIndex(view, site.buildDir, site.moreDrivers);
  const devicetrees = new Devicetrees(view);
  const code = files.filter((file) => /\.[ch]$/.test(file));
  const sources = files.filter((file) => /\.dtsi?$/.test(file));
  const builders = files.filter((file) => /^drivers\/clk\/.*(Makefile|Kconfig)$/.test(file));
  const wanted = inTurns(
    (code.length + sources.length > 0 ? code : builders).map((file) => compatiblesReaching(file, view, index)),
  );
  const chosen = new Map<string, ReadonlySet<string>>();

  async function choose(paths: readonly string[], compatible?: string): Promise<void> {
    for (const path of paths.slice(0, MOST_TRIES)) {
      const devicetree = await readBoard({ name: '', path }, view, site.buildDir).catch((error) => {
        if (!(error instanceof InputError) || sources.length > 0) throw error;
      });
      const has = new Set(
        devicetree ? DeviceNode.unflatten(devicetree.root).subtree().filter(isEnabled).flatMap(compatiblesOf) : [],
      );
      if (!devicetree || (compatible && !has.has(compatible))) continue;
      chosen.set(path, has);
      return;
    }
  }

  // A driver seldom includes its bindings' header itself, but its chip's devicetree does.
  for (const source of [...sources, ...files.filter((file) => file.startsWith('include/dt-bindings/'))]) {
    const boards = devicetrees.boardsWith([source]).filter((path) => view.read(path));
    if (chosen.size < MOST_BOARDS && !boards.some((path) => chosen.has(path))) await choose(boards);
  }
  const isLacking = (compatible: string): boolean => ![...chosen.values()].some((has) => has.has(compatible));
  for (const compatible of wanted)
    if (chosen.size < MOST_BOARDS && isLacking(compatible))
      await choose(devicetrees.boardsWith(devicetrees.mentioning(compatible)), compatible);
  const isShared = code.some((file) => isFramework(file) || index.compatiblesOf(file).length === 0);
  return {
    boards: [...chosen.keys()].map((path) => ({ name: basename(path, '.dts'), path })),
    isSpread: chosen.size > 1 && (isShared || chosen.size === MOST_BOARDS),
  };
}
