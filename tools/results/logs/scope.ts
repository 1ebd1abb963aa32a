import type { Diagnostics } from './diagnostics.ts';
import type { ResultLine } from './grammar.ts';

/** A document or a group, while its results are coming in. */
export interface Scope {
  /** Of its results. A document whose start is not in the log has none until its first result. */
  indent: number | undefined;
  planned: number | undefined;
  seen: number;
  last: ResultLine | undefined;
}

export interface Group extends Scope {
  indent: number;
  /** Empty when only its verdict will name it. */
  readonly name: string;
  /** Set when it may stand no deeper than its parent, so that only names and plans show where it ends. */
  isFlat: boolean;
  /** Set when a version line opened it, which promises tests. */
  hasVersion: boolean;
  /** A group is announced once it proves to be one. Node's test runner puts `# Subtest:` before each plain test. */
  isAnnounced: boolean;
  attributes: Record<string, string> | undefined;
  /** What was printed before its first test. */
  output: Diagnostics | undefined;
}

/** Mail and prefixes shift a line by a column, so that little is no change of level. */
export const isDeeper = (indent: number, than: number): boolean => indent > than + 1;

export const isComplete = ({ planned, seen }: Scope): boolean => planned !== undefined && seen >= planned;
export const isOwed = ({ planned, seen }: Scope): boolean => planned !== undefined && seen < planned;
export const isUntouched = ({ planned, seen }: Scope): boolean => planned === undefined && seen === 0;

const isNextIn = (scope: Scope, line: ResultLine): boolean => line.number === (scope.last?.number ?? 0) + 1;

/** True when the plan and the numbering both say that this result is the scope's own, wherever it stands. */
export const isAwaitedBy = (scope: Scope, line: ResultLine): boolean => isOwed(scope) && isNextIn(scope, line);

function byIndentation(groups: readonly Group[], line: ResultLine): Group | undefined {
  const left = groups.filter((group) => isDeeper(group.indent, line.indent));
  const [outermost] = left;
  if (!outermost || outermost.name === line.name) return outermost;
  const named = left.findLast((group) => group.name === line.name);
  if (named) return named;
  const innermost = groups.at(-1) as Group;
  return innermost.name && isAwaitedBy(innermost, line) ? undefined : outermost;
}

function byNameOrPlan(groups: readonly Group[], line: ResultLine): Group | undefined {
  const innermost = groups.at(-1) as Group;
  if (isDeeper(line.indent, innermost.indent) || isAwaitedBy(innermost, line)) return undefined;
  if (isComplete(innermost) && innermost.name === line.name) return innermost;
  if (!innermost.isFlat) return undefined;
  const named = groups.findLast((group) => group.isFlat && group.name !== '' && group.name === line.name);
  return named ?? (isComplete(innermost) && !(innermost.name && isNextIn(innermost, line)) ? innermost : undefined);
}

/** The open group whose verdict this line is. There is none when the line is one more test. */
export function groupEndedBy(groups: readonly Group[], line: ResultLine): Group | undefined {
  const innermost = groups.at(-1);
  if (!innermost) return undefined;
  return isDeeper(innermost.indent, line.indent) ? byIndentation(groups, line) : byNameOrPlan(groups, line);
}

/** Whether a header at this indentation can begin a child of the group. */
export function canHold(group: Group, indent: number, name?: string): boolean {
  if (isDeeper(indent, group.indent)) return true;
  // The same suite again, after its first run was cut short.
  if (name === group.name && group.seen > 0) return false;
  return !isDeeper(group.indent, indent) && group.isFlat && !isComplete(group);
}

/** Whether a header promised tests, and an `ok` came with none between. */
export function passesWithNoTests(group: Group, verdict: ResultLine): boolean {
  const promisesTests = group.hasVersion || isDeeper(group.indent, verdict.indent);
  return promisesTests && !group.isAnnounced && verdict.status === 'passed';
}
