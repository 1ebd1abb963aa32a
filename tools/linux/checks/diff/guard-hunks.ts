/** Takes each hunk out of a fix in turn, and adds to its test wherever that still passes. */
import { basename } from 'node:path';
import { structuredPatch } from 'diff';
import { printable } from '../../../io/printable.ts';
import { BuildFailure } from '../../board/kernel/board-kernel.ts';
import { BoardLab } from '../../board/open-board.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import type { BoardFile } from '../../tree/board-file.ts';
import { inTurns } from '../../tree/boards-for-files.ts';
import { TreeView } from '../../tree/tree-view.ts';
import type { BoardComparison, Labs } from './compare-board.ts';
import { compileFile, objectsWith } from './proof/compiled-file.ts';
import { isUnchanged } from './proof/proof.ts';
import { Prover } from './proof/prover.ts';
import { failsOn, partsFor, type TestPart, tellsApart, WITHOUT } from './regression-test.ts';
import { tryBoards } from './try-boards.ts';

/** Each costs a build and a boot, and perhaps a comparison. */
const MOST_HUNKS = 16;

interface Hunk {
  readonly file: string;
  /** On the side with the fix. */
  readonly line: number;
  /** The file with all of the fix but this. */
  without(): string;
}

function hunksIn(file: string, { before, after }: Labs): Hunk[] {
  const [old, now] = [before.view.text(file), after.view.text(file)];
  if (!old || !now) return [];
  return structuredPatch('', '', old, now, '', '', { context: 0 }).hunks.map(({ newStart, newLines, lines }) => ({
    file,
    line: newStart,
    without() {
      const removed = lines.filter((line) => line.startsWith('-')).map((line) => line.slice(1));
      return now
        .split('\n')
        .toSpliced(newStart - 1, newLines, ...removed)
        .join('\n');
    },
  }));
}

function withoutOnly({ file, line }: Hunk, part: TestPart): TestPart {
  const told = (comment: string): string =>
    comment.replace(WITHOUT, () => printable(`${WITHOUT} at ${basename(file)}:${line}`));
  return { ...part, cases: part.cases.map((one) => ({ ...one, comments: one.comments?.map(told) })) };
}

export interface Guarding {
  readonly labs: Labs;
  /** The side that has the changes. */
  readonly view: TreeView;
  /** Those that the user named. */
  readonly boards: readonly BoardFile[];
  /** Where the test will be. */
  readonly output: string;
}

/** The parts that the hunk needs besides `parts`. Undefined if it may change something, and no case tells. */
async function guard(hunk: Hunk, parts: readonly TestPart[], { labs, view, boards, output }: Guarding) {
  const { settings, site, view: whole } = labs.after;
  const changes = new Map(whole.changes).set(hunk.file, Buffer.from(hunk.without()));
  const halves = { before: new BoardLab(settings, site, new TreeView(whole.tree, changes)), after: labs.after };
  const [booted, comparisons]: [RunningBoard[], BoardComparison[]] = [[], []];
  const prover = await Prover.open(halves, [hunk.file]);
  try {
    if ((await prover.proof()).every(isUnchanged)) return [];
    const own = parts.filter(({ kernel }) => objectsWith(hunk.file, kernel).length > 0);
    for (const part of own.length > 0 ? own : parts) if (await failsOn(halves.before, output, part)) return [];
    const [[edited], [first]] = [prover.editedFiles, own];
    if (edited && first) {
      const kernels = { before: await halves.before.kernelFor(first.kernel.board), after: first.kernel };
      if (!(await compileFile(edited, new Map(), kernels, site)).differsWith) return [];
    }
    for await (const one of tryBoards(prover, view, boards, booted)) comparisons.push(one);
    const more: TestPart[] = [];
    // What only half of the fix breaks is no part of the bug.
    for (const part of await partsFor(halves, comparisons, output))
      if (await tellsApart(labs, output, part)) more.push(withoutOnly(hunk, part));
    return more.length > 0 || (await prover.proof()).every(isUnchanged) ? more : undefined;
  } catch (error) {
    // The compiler guards that one.
    if (error instanceof BuildFailure) return [];
    throw error;
  } finally {
    await Promise.all(booted.map((board) => board.close()));
    prover.close();
  }
}

/** `unguarded` and `unchecked` have places, such as `drivers/clk/clk-acme.c:12`. */
export async function guardHunks(given: readonly TestPart[], guarding: Guarding) {
  const { labs } = guarding;
  const files = labs.after.view.filesUnlike(labs.before.view).filter((file) => /\.([ch]|dtsi?)$/.test(file));
  const hunks = inTurns(files.map((file) => hunksIn(file, labs)));
  const placeOf = ({ file, line }: Hunk): string => `${file}:${line}`;
  const [parts, unguarded]: [TestPart[], string[]] = [[...given], []];
  for (const hunk of hunks.length > 1 ? hunks.slice(0, MOST_HUNKS) : []) {
    const more = await guard(hunk, parts, guarding);
    if (more) parts.push(...more);
    else unguarded.push(placeOf(hunk));
  }
  return { parts, unguarded, unchecked: hunks.slice(MOST_HUNKS).map(placeOf) };
}
