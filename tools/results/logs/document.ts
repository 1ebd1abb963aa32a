import type { RunEvent } from '../../../kunit/events.ts';
import { isBad } from '../../../kunit/ktap/tally.ts';
import type { ResultLine } from './grammar.ts';
import { checkNesting } from './limits.ts';
import type { Emit, LogState } from './log-state.ts';
import { type Group, isComplete, isDeeper, passesWithNoTests, type Scope } from './scope.ts';
import { newVerdict, type Verdict } from './verdict.ts';

function toVerdict({ name, number, status, remark }: ResultLine, position: number, groupName = ''): Verdict {
  const isSkip = status === 'skipped';
  const verdict = newVerdict(name || groupName || `(test ${number ?? position})`, status, isSkip ? remark : undefined);
  if (remark && !isSkip) verdict.log = [`# ${remark}`];
  return verdict;
}

/** One KTAP document and its open groups. It emits the events, and accounts for every test that a plan promised. */
export class Document implements Scope {
  indent: number | undefined;
  planned: number | undefined;
  seen = 0;
  last: ResultLine | undefined;
  readonly groups: Group[] = [];
  readonly hasVersion: boolean;
  hasFailure = false;
  /** Whether its groups stand deeper than their parents, which some tools undo. */
  isIndented = false;
  readonly #log: LogState;
  readonly #emit: Emit;

  constructor(log: LogState, emit: Emit, indent: number | undefined, hasVersion: boolean) {
    this.#log = log;
    this.#emit = emit;
    this.indent = indent;
    this.hasVersion = hasVersion;
  }

  get innermost(): Scope {
    return this.groups.at(-1) ?? this;
  }

  get isFinished(): boolean {
    return this.groups.length === 0 && isComplete(this);
  }

  openGroup(name: string, indent: number, output: Group['output']): Group {
    checkNesting(this.groups.length + 1);
    // A document whose start is not in the log is taken to stand at the margin.
    const isFlat = !isDeeper(indent, this.innermost.indent ?? 0);
    this.isIndented ||= !isFlat;
    const group: Group = {
      name,
      indent,
      isFlat,
      output,
      planned: undefined,
      seen: 0,
      last: undefined,
      hasVersion: false,
      isAnnounced: false,
      attributes: undefined,
    };
    this.groups.push(group);
    return group;
  }

  /** Emits the start of each open group that has had none. */
  announce(): void {
    for (const group of this.groups) {
      if (group.isAnnounced) continue;
      group.isAnnounced = true;
      this.#emit({ type: 'group-start', name: group.name, planned: group.planned, attributes: group.attributes });
    }
  }

  /** Passes on an event from within the innermost group. */
  forward(event: RunEvent): void {
    this.announce();
    if ('status' in event && isBad(event.status)) this.hasFailure = true;
    this.#emit(event);
  }

  addTest(line: ResultLine): void {
    this.#add(this.#log.withOutput(toVerdict(line, this.innermost.seen + 1)), line);
  }

  /** For the verdict of a group whose header is not in the log. It counts only if it tells of a new failure. */
  addVerdictOver(tests: Document, line: ResultLine): void {
    const verdict = this.#log.withOutput(toVerdict(line, 1));
    this.hasFailure = tests.hasFailure;
    if (isBad(verdict.status) && !tests.hasFailure) this.#add(verdict, line);
    else this.#count(line);
  }

  addCrash(name: string): void {
    this.#add(this.#log.withOutput(newVerdict(name, 'crashed')), undefined);
  }

  /** Ends the innermost group with this verdict, or as crashed when the log holds none. */
  closeGroup(line?: ResultLine): void {
    const group = this.groups.at(-1) as Group;
    // A program that skips leaves its plan unmet.
    if (line?.status !== 'skipped') this.#addMissing();
    const isHollow = line !== undefined && passesWithNoTests(group, line);
    // It is no test that passed. But where it is all that its suite holds, kunit.py counts one, and so do we.
    if (isHollow && this.groups.at(-2)?.planned !== 1) this.announce();
    this.groups.pop();
    const verdict = line
      ? toVerdict(line, this.innermost.seen + 1, group.name)
      : newVerdict(group.name || '(unfinished test)', 'crashed');
    if (!line) verdict.log = ['The log holds no verdict for it.'];
    if (group.isAnnounced) verdict.type = 'group-end';
    this.#log.withOutput(verdict, group.output);
    if (isHollow && !group.isAnnounced) verdict.notices = [...(verdict.notices ?? []), `${verdict.name}: 0 tests run!`];
    this.#add(verdict, line);
  }

  close(): void {
    while (this.groups.length > 0) this.closeGroup();
    this.#addMissing();
  }

  #addMissing(): void {
    const { seen, planned = 0 } = this.innermost;
    if (seen >= planned) return;
    for (const missing of this.#log.missingTests(seen, planned)) this.#add(missing, undefined);
  }

  #add(verdict: Verdict, line: ResultLine | undefined): void {
    this.forward(verdict);
    this.#count(line);
  }

  #count(line: ResultLine | undefined): void {
    const scope = this.innermost;
    scope.seen++;
    scope.last = line;
    scope.indent ??= line?.indent;
  }
}
