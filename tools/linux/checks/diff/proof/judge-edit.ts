/** The verdict on one edit of a C file, from all the boards that have built the file. */

import type { Counts } from '../../../machine/coverage/gcov.ts';
import { asWritten } from '../../../tree/c-text/tokens.ts';
import { ALIAS_MACRO } from '../../../tree/module-aliases.ts';
import type { CompiledFile } from './compiled-file.ts';
import { isHeader } from './edited-code.ts';
import type { Edit, EditedFile } from './edits.ts';
import { type BySide, notTried, proven, type Side, type Verdict } from './proof.ts';
import { reachOf } from './reach.ts';
import { branchLeftOut, foreignCalls, hiddenFromObjects } from './same-code.ts';
import { evidenceFromRuns } from './same-effect.ts';

/** One board that has the file. */
export interface FileOnBoard {
  readonly board: string;
  readonly differs: boolean;
  readonly isBuilt: BySide<boolean>;
  /** Absent where comparing the objects could prove nothing. */
  readonly compiled?: CompiledFile;
  /** Why the file's driver ran on neither side, if it did not. */
  readonly standIn?: string;
  /** Of the nodes that are there and have no stand-in. */
  readonly compatibles: ReadonlySet<string>;
  readonly registrations: BySide<readonly string[]>;
}

export interface FileEvidence {
  readonly boards: readonly FileOnBoard[];
  /** Over all the boards. Absent if the file was not measured. */
  readonly counts: Partial<BySide<Counts>>;
  /** For the definitions that serve only some of the driver's chips, the compatibles of those. */
  readonly chips: ReadonlyMap<string, readonly string[]>;
  readonly whyNotBuilt: string;
}

/** Other files than those that were built may use what a header had, but not what is new in it. */
export const isSharedEdit = ({ side, counterpart, isOnlyMoved }: Edit, { path }: EditedFile): boolean =>
  isHeader(path) && !isOnlyMoved && (side === 'before' || counterpart !== undefined);

/** Calls for locks, pauses, memory and references, whose effects the agent tells of. */
const COMPARED =
  /^((raw_)?spin_(un|try)?lock|mutex_(un|try)?lock|[num]delay$|[mf]sleep$|usleep_range$|(devm_)?k([mzc]alloc|free)|of_node_(get|put)$|clk_put$|pm_runtime_(get|put))/;

function whyNoProof(edit: Edit, file: EditedFile, { boards, counts }: FileEvidence): Verdict {
  const { kind, name } = edit.definition;
  if (isSharedEdit(edit, file)) return notTried('not-observed', 'files that none of these boards builds may use it');
  if (edit.isOnlyMoved)
    return notTried('not-observed', 'it is only moved or renamed, but the compiled code is not the same');
  if (boards.every(({ compiled }) => compiled?.differsWith === 32))
    return notTried('not-observed', 'the compiled code differs with a 32-bit long; --arch=i386 runs it with one');
  if (kind !== 'function')
    return notTried(
      'not-observed',
      `the compiled code differs, and nothing that is compared shows what ${name} is for`,
    );
  if (!counts[edit.side])
    return notTried('not-observed', 'the compiled code differs, and its lines could not be counted');
  const [call] = foreignCalls(edit.tokens, file).filter((name) => !COMPARED.test(name));
  return call
    ? notTried('not-observed', `it ran, but not all that ${call} does is compared`)
    : notTried('some-values', 'it ran with no difference, but other values or failures may show one');
}

export function judgeEdit(edit: Edit, file: EditedFile, evidence: FileEvidence): Verdict {
  const { side, definition, tokens, isOnlyMoved } = edit;
  const { counts, chips, whyNotBuilt } = evidence;
  const boards = evidence.boards.filter(({ isBuilt }) => isBuilt[side]);
  if (boards.length === 0) return notTried('not-built', whyNotBuilt);
  const builds = boards.flatMap(({ compiled }) => compiled?.sides[side] ?? []);
  const isSameCode = boards.every(({ compiled }) => compiled && !compiled.differsWith);
  if (isSameCode && isOnlyMoved) return proven('same-code');
  // A header's own guard has no text in it if the header has only macros.
  const leftOut = builds.length > 0 && !isHeader(file.path) && !isOnlyMoved && branchLeftOut(tokens, builds);
  if (leftOut)
    return notTried('not-compiled', `it is under ${asWritten(leftOut)}, which none of these boards compiles`);
  const withAliases = ALIAS_MACRO.test(definition.tokens[0]?.text ?? '') && boards.find(({ differs }) => differs);
  if (withAliases) return { state: 'differs', board: withAliases.board };
  if (isSameCode) return hiddenFromObjects(edit, file, builds) ?? proven('same-code');

  const running = boards.filter(({ standIn }) => !standIn);
  if (running.length === 0) return notTried('not-called', boards[0]?.standIn ?? '');
  const owners = chips.get(definition.name);
  const using = running.filter(({ compatibles }) => owners?.some((one) => compatibles.has(one)) ?? true);
  const differing = using.find(({ differs }) => differs);
  const reach = definition.kind === 'function' && counts[side] ? reachOf(tokens, counts[side]) : undefined;
  if (using.length === 0 && reach !== 'ran')
    return notTried(
      'other-chip',
      `its ${definition.name} is for ${owners?.join(' or ')}, which ran on none of these boards`,
    );
  if (reach === 'no-code' && !isOnlyMoved)
    return notTried('not-compiled', `the compiler found no use for ${definition.name}, and left it out`);
  if (reach === 'not-called' && !isOnlyMoved) return notTried(reach, `${definition.name} was never called`);
  if (reach === 'not-run' && !isOnlyMoved)
    return notTried(reach, `${definition.name} ran, but was not seen to come this way`);
  if (differing) return { state: 'differs', board: differing.board };

  const found = evidenceFromRuns(edit, file, {
    registrations: using.map(({ registrations }) => registrations),
    hasRun: (on: Side, some) => reachOf(some, counts[on]) === 'ran',
  });
  return found ? proven(found) : whyNoProof(edit, file, { ...evidence, boards });
}
