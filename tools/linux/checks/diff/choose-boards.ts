/** Chooses each board by what the boards before it have left unproven. */

import { dirname } from 'node:path';
import { writtenOut } from '../../board/made-up/written-out.ts';
import { makeUpOnEither } from '../../board/open-board.ts';
import { architecturesOf, type BoardFile } from '../../tree/board-file.ts';
import { BoardFinder, type FoundBoard, inTurns, MOST_BOARDS } from '../../tree/boards-for-files.ts';
import { isFramework } from '../../tree/framework.ts';
import { ALIAS_MACRO } from '../../tree/module-aliases.ts';
import { architectureInPath } from '../../tree/nodes.ts';
import { scanSource } from '../../tree/scan-source.ts';
import type { TreeView } from '../../tree/tree-view.ts';
import type { Labs } from './compare-board.ts';
import { kindOf } from './proof/other-files.ts';
import type { Gap, Part, Proof } from './proof/proof.ts';
import type { Prover } from './proof/prover.ts';

/**
 * How many boards in a row may reach nothing new before the search for a gap ends. No board takes an error path or
 * calls a debugfs hook, and a helper may have hundreds.
 */
const PATIENCE: Partial<Record<Gap, number>> = { 'not-built': 12, 'not-compiled': 12, 'not-called': 12, 'not-run': 8 };

/** Finding the chips for a part may read every driver. */
const PARTS_AT_ONCE = 32;

/** A board's drivers bring such options with them. */
const CHIP_OPTION = /\bCONFIG_((ARCH|SOC|MACH|PLAT)_|\w*CLK)/;

const UNREACHED: readonly (Gap | undefined)[] = ['not-built', 'not-called', 'other-chip'];

interface Wish {
  readonly chip: string;
  readonly architecture?: string;
}

const gapOf = (part: Part): Gap | undefined => (part.state === 'not-tried' ? part.gap : undefined);

/** One that only one side has is written out, so that both can boot it. */
async function forBoth<Board extends BoardFile>(board: Board, { before, after }: Labs): Promise<Board> {
  const sides = [after, before].filter(({ view }) => view.read(board.path));
  const [only] = board.source === undefined && sides.length === 1 ? sides : [];
  return only ? { ...board, source: await writtenOut(board, only.view) } : board;
}

export async function findForBoth(name: string, labs: Labs): Promise<BoardFile> {
  const board = await labs.after.find(name).catch((error) => labs.before.find(name).catch(() => Promise.reject(error)));
  return forBoth(board, labs);
}

export class BoardChooser {
  readonly #prover: Prover;
  readonly #view: TreeView;
  readonly #chosen: FoundBoard[] = [];
  readonly #wishes = new Set<string>();
  readonly #madeUpFor = new Set<string>();
  /** Every verdict that any part has had. */
  readonly #seen = new Set<string>();
  #fruitless = 0;
  #finder: BoardFinder | undefined;

  /** `view` is the side that has the changes. */
  constructor(prover: Prover, view: TreeView) {
    this.#prover = prover;
    this.#view = view;
  }

  /** Undefined once no board is likely to add to the proof. */
  async next(proof: Proof): Promise<BoardFile | undefined> {
    const known = this.#seen.size;
    for (const part of proof) this.#seen.add(`${part.file} ${part.side} ${part.lines} ${gapOf(part)}`);
    this.#fruitless = this.#seen.size > known ? 0 : this.#fruitless + 1;
    const board = (await this.#forDevicetrees(proof)) ?? (await this.#forCode(proof));
    if (board) this.#chosen.push(board);
    return board && forBoth(board, this.#prover.labs);
  }

  get #boards(): BoardFinder {
    this.#finder ??= new BoardFinder(this.#view, this.#prover.labs.after.site, this.#prover.sources);
    return this.#finder;
  }

  #isNew(board: BoardFile | undefined): boolean {
    return board !== undefined && !this.#chosen.some(({ path }) => path === board.path);
  }

  async #forDevicetrees(proof: Proof): Promise<FoundBoard | undefined> {
    const changed = this.#prover.devicetreeBoards.find((board) => this.#isNew(board));
    if (changed) return this.#boards.read(changed.path);
    // A driver seldom includes its bindings' header itself, but its chip's devicetree does.
    const bindings = proof.filter(({ file, state }) => file.startsWith('include/dt-bindings/') && state !== 'proven');
    for (const file of new Set(bindings.map((part) => part.file))) {
      const board = await this.#boards.including(file);
      if (this.#isNew(board)) return board;
    }
    return undefined;
  }

  async #forCode(proof: Proof): Promise<FoundBoard | undefined> {
    const hasDiffered = proof.some(({ state }) => state === 'differs');
    const unproven = proof.filter(({ state }) => state !== 'proven');
    const code = unproven.filter(({ file }) => kindOf(file) === 'code');
    // A Makefile or Kconfig that comes with no code may still take a driver out of the build.
    const builders = unproven.filter(({ file }) => /^drivers\/clk\/(.*\/)?(Makefile|Kconfig)$/.test(file));
    const open = (code.length > 0 ? code : builders).filter((part) => this.#wantsBoard(part, hasDiffered));
    const distinct = new Map(open.map((part) => [`${part.file} ${part.name} ${part.conditions}`, part]));
    const first = inTurns(
      [...new Set(open.map(({ file }) => file))].map((file) =>
        [...distinct.values()].filter((part) => part.file === file),
      ),
    );
    const parts = first.slice(0, PARTS_AT_ONCE);
    return (await this.#fromTree(parts)) ?? (await this.#madeUp(parts));
  }

  async #fromTree(parts: readonly Part[]): Promise<FoundBoard | undefined> {
    for (const { chip, architecture } of inTurns(parts.map((part) => this.#wishesOf(part)))) {
      const isMet = ({ compatibles, path }: FoundBoard): boolean =>
        compatibles.has(chip) && (!architecture || architectureInPath(path) === architecture);
      if (this.#wishes.has(`${chip} ${architecture}`) || this.#chosen.some(isMet)) continue;
      this.#wishes.add(`${chip} ${architecture}`);
      const board = await this.#boards.withChip(chip, architecture);
      // One board is enough to tell why a driver cannot run.
      if (this.#isNew(board) && (board?.driven.has(chip) || this.#chosen.length === 0)) return board;
    }
    return undefined;
  }

  /** For a chip that has not run on the tree's boards. A helper that some board has reached needs no other. */
  async #madeUp(parts: readonly Part[]): Promise<FoundBoard | undefined> {
    const isDriver = ({ file }: Part): boolean =>
      !isFramework(file) && this.#boards.index.compatiblesOf(file).length > 0;
    const wanting = parts.filter((part) => isDriver(part) || UNREACHED.includes(gapOf(part)));
    for (const { chip } of inTurns(wanting.map((part) => this.#wishesOf(part)))) {
      if (this.#madeUpFor.size === MOST_BOARDS) break;
      if (this.#madeUpFor.has(chip) || this.#prover.hasRun(chip)) continue;
      this.#madeUpFor.add(chip);
      const { after, before } = this.#prover.labs;
      const board = await makeUpOnEither(chip, after, before);
      if (board) return { ...board, compatibles: new Set([chip]), driven: new Set([chip]) };
    }
    return undefined;
  }

  /** The first few boards are also a spread, since a line that does the same on one chip may not on another. */
  #wantsBoard(part: Part, hasDiffered: boolean): boolean {
    const gap = gapOf(part);
    if (part.state === 'differs' && ALIAS_MACRO.test(this.#firstLineOf(part))) return false;
    if (gap === 'not-compiled' && this.#architecturesOf(part).length === 0 && !CHIP_OPTION.test(`${part.conditions}`))
      return false;
    if (this.#chosen.length < MOST_BOARDS || gap === 'other-chip') return true;
    if (gap === 'not-run' && hasDiffered) return false;
    if (gap === 'not-built' && !this.#prover.chipsOf(part) && !this.#mayBeHelper(part)) return false;
    return this.#fruitless < ((gap && PATIENCE[gap]) ?? 0);
  }

  /** No other driver can bring in a file that gives it nothing. */
  #mayBeHelper({ file, side }: Part): boolean {
    if (!file.startsWith('drivers/clk/')) return false;
    return file.endsWith('.h') || scanSource(this.#prover.labs[side].view.text(file)).defines.length > 0;
  }

  /** Those that the part's conditions speak of. */
  #architecturesOf({ conditions = [] }: Part): string[] {
    const words = conditions.join(' ').split(' ');
    return architecturesOf(this.#view.tree).filter((one) => words.includes(`CONFIG_${one.toUpperCase()}`));
  }

  #firstLineOf({ file, side, lines: [line] = [0, 0] }: Part): string {
    return this.#prover.labs[side].view.text(file).split('\n')[line - 1] ?? '';
  }

  #chipsOf(part: Part): string[] {
    const { file, name } = part;
    const text = kindOf(file) === 'makefile' ? this.#firstLineOf(part) : '';
    const listed = (text.match(/[\w/-]+(?=\.o\b)/g) ?? []).map((stem) => `${dirname(file)}/${stem}.c`);
    return listed.length > 0 ? listed.flatMap((one) => this.#boards.chipsFor(one)) : this.#boards.chipsFor(file, name);
  }

  #wishesOf(part: Part): Wish[] {
    const owners = this.#prover.chipsOf(part);
    // If they have no board, another chip's will at least compile the file.
    const chips = [...(owners ?? []), ...(!owners || gapOf(part) === 'not-built' ? this.#chipsOf(part) : [])];
    const named = this.#architecturesOf(part);
    if (named.length === 0) return chips.map((chip) => ({ chip }));
    // It may be under an `#else`, so the others follow for as long as it has not been compiled.
    const isMissed = gapOf(part) === 'not-compiled' || gapOf(part) === 'not-built';
    const architectures = new Set([...named, ...(isMissed ? architecturesOf(this.#view.tree) : [])]);
    return [...architectures].flatMap((architecture) => chips.map((chip) => ({ chip, architecture })));
  }
}
