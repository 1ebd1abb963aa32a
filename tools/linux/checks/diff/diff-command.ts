/** `kunit diff --kernel`: what a patch changes on real boards. */

import { existsSync } from 'node:fs';
import { counted } from '../../../../framework/input/counted.ts';
import { InputError } from '../../../../framework/input/input-error.ts';
import { EXIT } from '../../../io/exit-code.ts';
import { inert } from '../../../io/inert.ts';
import { tell, writeOut } from '../../../io/streams.ts';
import { writeNew } from '../../../io/write-file.ts';
import { isKernelTree } from '../../../run/surroundings.ts';
import { type BoardLab, withLab } from '../../board/open-board.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import type { KernelSettings } from '../../settings.ts';
import type { BoardFile } from '../../tree/board-file.ts';
import { checkKernelSetup } from '../../tree/folders.ts';
import { isFramework } from '../../tree/framework.ts';
import { folderOfOtherRelease } from '../../tree/patch/revision.ts';
import { TreeView } from '../../tree/tree-view.ts';
import { otherChips } from './changed-files.ts';
import { findForBoth } from './choose-boards.ts';
import type { BoardComparison, Labs } from './compare-board.ts';
import { type Guarding, guardHunks } from './guard-hunks.ts';
import { labsBetween } from './labs.ts';
import { jsonProof, notRunIn, tellEvidence, tellNotTried } from './proof/print-proof.ts';
import { isUnchanged, isWhole, type Proof } from './proof/proof.ts';
import { Prover } from './proof/prover.ts';
import { compareRecorded, recordedReport } from './recorded-cases.ts';
import { partsFor, printTest } from './regression-test.ts';
import { jsonReport, someOf, textReport } from './report.ts';
import { tryBoards } from './try-boards.ts';
import { diffTrees, type TreesRequest } from './two-trees.ts';

/** With no `boards`, they are chosen. */
export interface PatchDiffRequest extends TreesRequest {
  /** Whether a change to the framework is also held against the recorded cases. */
  readonly triesRecorded: boolean;
  /** Where the regression test goes. */
  readonly output?: string;
}

function labsFor(lab: BoardLab): Labs {
  const plain = new TreeView(lab.view.tree);
  return lab.settings.patch?.kind === 'patch' ? labsBetween(lab, plain, lab.view) : labsBetween(lab, lab.view, plain);
}

/** The folder of the tree that `--against` names, if that is more than a few patches away. */
function otherTreeOf(settings: KernelSettings): string | undefined {
  if (settings.patch?.kind !== 'against') return undefined;
  const { revision } = settings.patch;
  return isKernelTree(revision) ? revision : folderOfOtherRelease(checkKernelSetup(settings), revision);
}

async function writeTest(comparisons: readonly BoardComparison[], guarding: Guarding, title: string): Promise<void> {
  const { labs, output } = guarding;
  const first = await partsFor(labs, comparisons, output);
  if (first.length === 0)
    return tell(`${output} was not written: no scenario both passes with the change and fails without it`);
  const { parts, unguarded, unchecked } = await guardHunks(first, guarding);
  writeNew(output, printTest(parts, title));
  const count = parts.flatMap(({ cases }) => cases).length;
  tell(`wrote ${output}: ${counted(count, 'case')}, seen to fail without the change and to pass with it`);
  if (unguarded.length > 0) tell(`it still passes without the change at ${unguarded.join(', or at ')}`);
  if (unchecked.length > 0) tell(`not taken out one by one: the changes at ${someOf(unchecked, false)}`);
}

/** Why the patch cannot be said to change nothing, though nothing differs. */
function doubtOf(proof: Proof, comparisons: readonly BoardComparison[]): string | undefined {
  const partly = proof.every(isUnchanged) ? undefined : comparisons.find(({ doubts }) => doubts.length > 0);
  if (partly) return `cannot tell what the patch changes on ${partly.board.name}: ${partly.doubts[0]}`;
  if (isWhole(proof)) return undefined;
  const lacksBoard = proof.some((part) => part.state === 'not-tried' && ['not-built', 'other-chip'].includes(part.gap));
  return `cannot tell what the patch changes${lacksBoard ? '; --board names a board that uses it' : ': nothing differs, but not all of it was tried'}`;
}

async function compare(
  lab: BoardLab,
  labs: Labs,
  prover: Prover,
  request: PatchDiffRequest,
  booted: RunningBoard[],
): Promise<number> {
  const { files } = prover;
  const given: BoardFile[] = [];
  for (const name of request.boards) given.push(await findForBoth(name, labs));
  const print = (lines: readonly string[]): void => void (request.json || writeOut(`${lines.join('\n')}\n`));
  print([inert(`Without -> with: ${lab.title}`), inert(`It changes ${someOf(files, request.all) || 'no file'}.`)]);

  const comparisons: BoardComparison[] = [];
  for await (const comparison of tryBoards(prover, lab.view, given, booted)) {
    comparisons.push(comparison);
    print(['', ...textReport(comparison, request.all)]);
  }
  const proof = await prover.proof();
  const changed = new Set(proof.filter((part) => !isUnchanged(part)).map(({ file }) => file));
  for (const [file, chips] of otherChips(lab.view, comparisons))
    if (changed.has(file)) print([inert(`Not tried: ${someOf(chips, request.all)}, which ${file} also drives.`)]);
  const recorded = request.triesRecorded && [...changed].some(isFramework) ? await compareRecorded(labs) : undefined;
  if (recorded) print(['', ...recordedReport(recorded, request.all)]);
  const differs = comparisons.some(({ causes }) => causes.length > 0) || (recorded?.changed.length ?? 0) > 0;
  if (request.json) {
    const boards = comparisons.map(jsonReport);
    const report = { title: lab.title, files, boards, recorded, not_run: notRunIn(proof), proof: jsonProof(proof) };
    writeOut(`${JSON.stringify(report, null, 2)}\n`);
  }
  for (const line of tellNotTried(proof, request.all)) tell(line);
  if (request.output !== undefined) {
    if (differs)
      await writeTest(comparisons, { labs, view: lab.view, boards: given, output: request.output }, lab.title);
    else tell(`${request.output} was not written: nothing differs`);
  }
  if (differs) return EXIT.failed;
  const doubt = doubtOf(proof, comparisons);
  if (doubt) throw new InputError(doubt);
  print([tellEvidence(proof)]);
  return EXIT.ok;
}

export function diffPatch(request: PatchDiffRequest, settings: KernelSettings): Promise<number> {
  if (request.output !== undefined && existsSync(request.output))
    throw new InputError('it exists already, and was left as it is', { file: request.output });
  const other = otherTreeOf(settings);
  if (other && request.output !== undefined)
    throw new InputError('--output needs a patch, and cannot go with two trees');
  if (other) return withLab({ ...settings, patch: undefined }, (lab) => diffTrees(lab, other, request));
  if (request.drivers.length > 0)
    throw new InputError('with --kernel, diff takes no files, but for drivers when --against names another release');
  return withLab(settings, async (lab) => {
    const booted: RunningBoard[] = [];
    const labs = labsFor(lab);
    const prover = await Prover.open(labs, [...lab.view.changes.keys()]);
    try {
      return await compare(lab, labs, prover, request, booted);
    } finally {
      await Promise.all(booted.map((board) => board.close()));
      prover.close();
    }
  });
}
