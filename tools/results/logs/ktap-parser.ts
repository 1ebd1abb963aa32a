import { unescapeText } from '../../../kunit/ktap/escape.ts';
import { SUITE_ATTRIBUTE_LINE } from '../../../kunit/ktap/syntax.ts';
import { Document } from './document.ts';
import type { PlanLine, ResultLine } from './grammar.ts';
import type { Emit, LogState } from './log-state.ts';
import { canHold, type Group, groupEndedBy, isAwaitedBy, isComplete, isDeeper, isOwed, isUntouched } from './scope.ts';

/** How a kernel that only runs tests ends, having no root file system. It is no crash. */
const END_OF_BOOT = /List of all partitions:|not syncing: (?:VFS:|No working init|Attempted to kill init)|reboot: /;

/**
 * Finds the documents and groups in a stream of KTAP lines. It goes by indentation where there is any, and by names
 * and plans where there is none.
 */
export class KtapParser {
  readonly #log: LogState;
  readonly #emit: Emit;
  #document: Document | undefined;
  /** The indentation of a version line. Only the next line shows whether it began a document or a group. */
  #version: number | undefined;

  constructor(log: LogState, emit: Emit) {
    this.#log = log;
    this.#emit = emit;
  }

  /** False before, between and after documents. */
  get isActive(): boolean {
    return this.#version !== undefined || (this.#document !== undefined && !this.#document.isFinished);
  }

  get isInNamedGroup(): boolean {
    return this.#document?.groups.some((group) => group.name !== '') ?? false;
  }

  /** True when the last thing read was the version line of a document. */
  get hasBareVersion(): boolean {
    return this.#version !== undefined && (this.#document?.isFinished ?? true);
  }

  awaits(line: ResultLine): boolean {
    return this.#document !== undefined && isAwaitedBy(this.#document.innermost, line);
  }

  /** The document that is being read, or else a new one with no header. */
  currentDocument(): Document {
    this.#settleVersion();
    return this.#document && !this.#document.isFinished ? this.#document : this.#beginDocument(undefined, false);
  }

  version(indent: number): void {
    if (this.#version !== undefined && isDeeper(indent, this.#version)) this.#settleVersion();
    this.#version = indent;
  }

  subtest(name: string, indent: number): void {
    const followsVersion = this.#version !== undefined && !isDeeper(indent, this.#version);
    const hasVersion = followsVersion && !this.hasBareVersion;
    if (followsVersion) this.#version = undefined;
    const document = this.currentDocument();
    this.#leaveGroupsFor(indent, { name });
    document.openGroup(name, indent, this.#log.takeOutput()).hasVersion = hasVersion;
  }

  plan(line: PlanLine): void {
    const document = this.#document;
    const hasVersion = this.#version !== undefined;
    this.#version = undefined;
    if (!hasVersion && document && this.#takesPlan(document, line)) return;
    this.#begin(line.indent, line.count, hasVersion);
  }

  result(line: ResultLine): void {
    this.#settleVersion();
    const previous = this.#document;
    const ended = previous && groupEndedBy(previous.groups, line);
    if (ended) {
      while (previous.groups.at(-1) !== ended) previous.closeGroup();
      previous.closeGroup(line);
    } else if (previous && this.#standsAbove(previous, line)) {
      this.#beginDocument(line.indent, false).addVerdictOver(previous, line);
    } else if (!this.#repeatsLast(line)) {
      this.#test(this.currentDocument(), line);
    }
  }

  /** True if the line belonged to a header, and so is no test's output. */
  readsOutput(text: string): boolean {
    const document = this.#document;
    const group = document?.groups.at(-1);
    if (group) return isUntouched(group) && this.#readAttribute(group, text);
    if (document && document.planned === undefined && this.#version === undefined && END_OF_BOOT.test(text)) this.end();
    return false;
  }

  /** Ends the open document. Tests that its plan still owes count as crashed, unless they are `excused`. */
  end(excused = false): void {
    if (!this.hasBareVersion) this.#settleVersion();
    if (excused && this.#document) this.#document.planned = this.#document.seen;
    this.#endDocument();
    this.#version = undefined;
  }

  #settleVersion(): void {
    const indent = this.#version;
    this.#version = undefined;
    if (indent !== undefined) this.#begin(indent, undefined, true);
  }

  /** Begins a group with no name, or a new document. */
  #begin(indent: number, planned: number | undefined, hasVersion: boolean): void {
    const document = this.#document;
    if (document) this.#leaveGroupsFor(indent, { planned });
    const open = document?.groups.at(-1);
    if (open && !isDeeper(indent, open.indent) && isComplete(open)) {
      // One more document from the same test.
      open.planned = open.seen + (planned ?? 0);
    } else if (document && (open || this.#nestsIn(document, indent, planned))) {
      document.openGroup('', indent, this.#log.takeOutput()).planned = planned;
      if (planned !== undefined) document.announce();
    } else {
      this.#beginDocument(indent, hasVersion).planned = planned;
    }
  }

  #nestsIn(document: Document, indent: number, planned: number | undefined): boolean {
    if (document.isFinished || document.indent === undefined || isDeeper(document.indent, indent)) return false;
    if (isDeeper(indent, document.indent)) return true;
    // Either a group that lost its indentation, or a new boot after a crash. Then no verdict follows, and it shows.
    return planned !== undefined && isOwed(document) && !document.isIndented && !this.#log.pending?.panicked;
  }

  /** Ends, as crashed, the groups that a header at this indentation cannot be part of. */
  #leaveGroupsFor(indent: number, { name, planned }: { name?: string; planned?: number }): void {
    const document = this.#document as Document;
    for (let group = document.groups.at(-1); group && !canHold(group, indent, name); group = document.groups.at(-1)) {
      if (planned !== undefined && group.name === '' && group.isFlat && !isDeeper(group.indent, indent)) return;
      document.closeGroup();
    }
  }

  /** True if the plan, which follows no version line, belongs to a scope that is open already. */
  #takesPlan(document: Document, { indent, count, skipReason }: PlanLine): boolean {
    const group = document.groups.at(-1);
    if (group && isUntouched(group)) {
      this.#adoptIndent(group, indent);
      group.planned = count;
      group.output = this.#log.takeOutput(group.output);
      document.announce();
      return true;
    }
    const scope = document.innermost;
    const scopeIndent = scope.indent ?? indent;
    if (isDeeper(indent, scopeIndent) || isDeeper(scopeIndent, indent)) return false;
    const givesUp = count === 0 && skipReason !== undefined && isOwed(scope);
    const comesLast = scope.planned === undefined && count >= scope.seen;
    if (givesUp || comesLast) scope.planned = count;
    // Some programs print their plan again at the end.
    return givesUp || comesLast || (document.hasVersion && scope.planned === count && isComplete(scope));
  }

  #standsAbove(document: Document, line: ResultLine): boolean {
    const { groups, indent = 0, seen } = document;
    return groups.length === 0 && seen > 0 && isDeeper(indent, line.indent) && !isAwaitedBy(document, line);
  }

  /** A line that two consoles both printed must not stand in for a missing test. */
  #repeatsLast({ number, name, status }: ResultLine): boolean {
    const scope = this.#document?.innermost;
    if (scope?.planned === undefined || number === undefined) return false;
    return scope.last?.number === number && scope.last.name === name && scope.last.status === status;
  }

  #test(document: Document, line: ResultLine): void {
    const group = document.groups.at(-1);
    const { indent = line.indent, seen } = document.innermost;
    if (isDeeper(line.indent, indent)) {
      if (group && seen === 0) this.#adoptIndent(group, line.indent);
      else if (!(seen > 0 && isAwaitedBy(document.innermost, line))) document.openGroup('', line.indent, undefined);
    }
    document.addTest(line);
  }

  /** TAP 14 puts `# Subtest:` level with the parent, and what follows deeper. */
  #adoptIndent(group: Group, indent: number): void {
    if (!isDeeper(indent, group.indent)) return;
    group.indent = indent;
    group.isFlat = false;
  }

  #readAttribute(group: Group, text: string): boolean {
    const match = SUITE_ATTRIBUTE_LINE.exec(text.trimStart());
    if (!match) return false;
    group.attributes ??= {};
    group.attributes[match[1] as string] = unescapeText(match[2] as string);
    return true;
  }

  #beginDocument(indent: number | undefined, hasVersion: boolean): Document {
    this.#endDocument();
    this.#document = new Document(this.#log, this.#emit, indent, hasVersion);
    return this.#document;
  }

  #endDocument(): void {
    const document = this.#document;
    this.#document = undefined;
    document?.close();
    // With no plan to say what was still to come, a panic is the only sign that something was.
    if (document && document.planned === undefined && this.#log.pending?.panicked) document.addCrash('(kernel panic)');
  }
}
