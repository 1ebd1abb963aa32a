/** Gathers what the boards show of a patch, and gives its proof as often as it is asked. */

import { InputError } from '../../../../../framework/input/input-error.ts';
import { BoardLab } from '../../../board/open-board.ts';
import type { RunningBoard } from '../../../board/running-board.ts';
import type { Counts } from '../../../machine/coverage/gcov.ts';
import { GcovMeter } from '../../../machine/coverage/meter.ts';
import type { WordSize } from '../../../settings.ts';
import { chipsOfEdits } from '../../../tree/affected-symbols.ts';
import type { BoardFile } from '../../../tree/board-file.ts';
import { DevicetreeSources } from '../../../tree/devicetree-sources.ts';
import type { TreeView } from '../../../tree/tree-view.ts';
import { compatiblesRun } from '../changed-files.ts';
import type { BoardComparison, Labs } from '../compare-board.ts';
import { compileFile, objectsWith } from './compiled-file.ts';
import { changeOfDevicetree, type DevicetreeChange } from './devicetrees.ts';
import { type EditedCode, isHeader, readEditedCode } from './edited-code.ts';
import { type EditedFile, linesOf } from './edits.ts';
import { type FileOnBoard, isSharedEdit, judgeEdit } from './judge-edit.ts';
import { kindOf, partsOfText, whyNotRead } from './other-files.ts';
import { type BySide, type Part, type Proof, proven, SIDES, type Side } from './proof.ts';

/** Counters slow every trial, so only the files with a changed function get them. */
function withCounters(lab: BoardLab, { files }: EditedCode): BoardLab {
  const hasCode = ({ edits }: EditedFile): boolean =>
    edits.some(({ definition, isOnlyMoved }) => definition.kind === 'function' && !isOnlyMoved);
  const paths = files.filter((file) => !isHeader(file.path) && hasCode(file)).map(({ path }) => path);
  if (paths.length === 0) return lab;
  try {
    const meter = GcovMeter.forFiles(paths, lab.site, lab.site.makeOptions);
    return new BoardLab(lab.settings, { ...lab.site, meter }, lab.view);
  } catch (error) {
    // With a compiler whose counters cannot be read, no line counts as run.
    if (error instanceof InputError) return lab;
    throw error;
  }
}

function standInFor(path: string, { kernel, boot }: RunningBoard): string | undefined {
  const users = kernel.candidates.filter(({ drivers }) => drivers.some(({ file }) => file === path));
  const failed = users.map(({ node }) => boot.failedProviders.find((one) => one.node === node));
  const [first] = failed.every(Boolean) ? failed : [];
  return first && `on ${kernel.board.name}, ${first.node.path} has a stand-in: ${first.cause}`;
}

const inOrder = ({ boot }: RunningBoard): string[] =>
  boot.story.clocks.toSorted((a, b) => (a.order ?? 0) - (b.order ?? 0)).map(({ name }) => name);

export class Prover {
  /** What runs on these is counted. Boards for `add` must come from them. */
  readonly labs: Labs;
  readonly files: readonly string[];
  readonly #views: BySide<TreeView>;
  readonly #code: EditedCode;
  readonly #chips = new Map<string, ReadonlyMap<string, readonly string[]>>();
  readonly #devicetrees = new Map<string, DevicetreeChange>();
  /** By the path of a board, what it shows of each C file. */
  readonly #boards = new Map<string, { comparison: BoardComparison; files: Map<string, FileOnBoard> }>();
  #sources: DevicetreeSources | undefined;

  private constructor(labs: Labs, files: readonly string[]) {
    this.#views = { before: labs.before.view, after: labs.after.view };
    this.files = files;
    this.#code = readEditedCode(
      this.files.filter((path) => kindOf(path) === 'code'),
      this.#views,
    );
    for (const { path } of this.#code.files)
      this.#chips.set(path, chipsOfEdits(labs.before.view.text(path), labs.after.view.text(path)));
    this.labs = { before: withCounters(labs.before, this.#code), after: withCounters(labs.after, this.#code) };
  }

  /** The caller closes it. `files` are those of the patch that need a proof. */
  static async open(labs: Labs, files: readonly string[]): Promise<Prover> {
    const prover = new Prover(labs, files);
    for (const path of prover.files.filter((one) => kindOf(one) === 'devicetree'))
      if (prover.#partsOfText(path).some(({ state }) => state !== 'proven'))
        prover.#devicetrees.set(path, await changeOfDevicetree(path, prover.sources, prover.#views));
    return prover;
  }

  get sources(): DevicetreeSources {
    this.#sources ??= new DevicetreeSources(this.#views.after, this.files);
    return this.#sources;
  }

  /** Those that the changed devicetrees make a difference to. */
  get devicetreeBoards(): BoardFile[] {
    return [...this.#devicetrees.values()].flatMap(({ boards }) => boards);
  }

  /** Whether a node with this compatible has run on some board. */
  hasRun(compatible: string): boolean {
    return [...this.#boards.values()].some(({ comparison: { sides } }) =>
      compatiblesRun([sides.before, sides.after]).has(compatible),
    );
  }

  /** The compatibles that the part is for, if it is not for all of its driver's. */
  chipsOf({ file, name = '' }: Part): readonly string[] | undefined {
    return this.#chips.get(file)?.get(name);
  }

  get editedFiles(): readonly EditedFile[] {
    return this.#code.files;
  }

  /** The width of `long` with which the file's code is not the same on that board, if it was compiled to see. */
  widthThatDiffers(board: BoardFile, path: string): WordSize | undefined {
    return this.#boards.get(board.path)?.files.get(path)?.compiled?.differsWith;
  }

  /** Call it while the board runs, and again once more has been tried on it. */
  async add(comparison: BoardComparison): Promise<void> {
    const { board, sides, causes } = comparison;
    const known = this.#boards.get(board.path)?.files;
    const kernels = { before: sides.before.kernel, after: sides.after.kernel };
    const files = new Map<string, FileOnBoard>();
    for (const side of SIDES) await sides[side].agent.keep([['write_coverage']]);
    for (const file of this.#code.files.filter(({ edits }) => edits.length > 0)) {
      const has = (side: Side): boolean => objectsWith(file.path, kernels[side]).length > 0;
      const [old, now] = SIDES.map((side) => standInFor(file.path, sides[side]));
      const isWorthCompiling = (has('before') || has('after')) && !file.edits.some((edit) => isSharedEdit(edit, file));
      const compile = () => compileFile(file, this.#code.renames, kernels, this.labs.after.site);
      files.set(file.path, {
        board: board.name,
        differs: causes.length > 0,
        isBuilt: { before: has('before'), after: has('after') },
        compiled: known?.get(file.path)?.compiled ?? (isWorthCompiling ? await compile() : undefined),
        standIn: old && now,
        compatibles: compatiblesRun([sides.before, sides.after]),
        registrations: { before: inOrder(sides.before), after: inOrder(sides.after) },
      });
    }
    this.#boards.set(board.path, { comparison, files });
  }

  async proof(): Promise<Proof> {
    const [before, after] = await Promise.all(SIDES.map((side) => this.labs[side].site.meter?.countsByPath()));
    return this.files.flatMap((path) => {
      const file = this.#code.files.find((one) => one.path === path);
      return file
        ? this.#partsOfCode(file, { before: before?.get(path), after: after?.get(path) })
        : this.#partsOfText(path);
    });
  }

  close(): void {
    for (const side of SIDES) this.labs[side].site.meter?.close();
  }

  #partsOfCode(file: EditedFile, counts: Partial<BySide<Counts>>): Part[] {
    const { path, edits } = file;
    if (edits.length === 0) {
      const isOnBoth = SIDES.every((side) => this.#views[side].read(path));
      return [{ file: path, side: 'after', ...(isOnBoth ? proven('same-text') : whyNotRead(path)) }];
    }
    const boards = [...this.#boards.values()].flatMap(({ files }) => files.get(path) ?? []);
    const whyNotBuilt =
      boards.find(({ standIn }) => standIn)?.standIn ??
      (boards.length > 0 ? 'none of these boards uses it' : 'no board in the tree was found to use it');
    const evidence = { boards, counts, whyNotBuilt, chips: this.#chips.get(path) ?? new Map() };
    return edits.map((edit) => ({
      file: path,
      side: edit.side,
      lines: linesOf(edit.tokens),
      name: edit.definition.name,
      conditions: [...new Set(edit.tokens.flatMap(({ branches }) => branches.map(({ condition }) => condition)))],
      ...judgeEdit(edit, file, evidence),
    }));
  }

  #partsOfText(path: string): Part[] {
    const texts = {
      before: this.#views.before.read(path)?.toString(),
      after: this.#views.after.read(path)?.toString(),
    };
    const change = this.#devicetrees.get(path);
    if (change?.verdict.state !== 'not-tried') return partsOfText(path, texts, change?.verdict ?? whyNotRead(path));
    const including = this.sources.boardsWith([path]);
    const differing = [...this.#boards.values()].find(
      ({ comparison: { board, causes } }) => causes.length > 0 && including.includes(board.path),
    );
    return partsOfText(
      path,
      texts,
      differing ? { state: 'differs', board: differing.comparison.board.name } : change.verdict,
    );
  }
}
