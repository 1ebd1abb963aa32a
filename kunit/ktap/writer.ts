import type { Attributes, GroupEndEvent, GroupStartEvent, ResultEvent, RunEvent } from '../events.ts';
import { commentAbout, escapeLog, escapeName, escapeReason, escapeText } from './escape.ts';
import { originLine } from './origin.ts';
import { groupStatsLines, type StatsLevel, statsLine } from './stats.ts';
import { MARK } from './syntax.ts';
import { isBad, noCounts, Tally, total } from './tally.ts';

const VERSION = 'KTAP version 1';

interface OpenGroup {
  readonly start: GroupStartEvent;
  /** Its text so far, when its header must wait for a name or a plan that only its end gives. */
  readonly held: string[] | undefined;
}

const indent = (depth: number): string => '    '.repeat(depth);

const indented = (depth: number, lines: readonly string[]): string =>
  lines.map((line) => (line ? `${indent(depth)}${line}\n` : '\n')).join('');

/**
 * Turns events into KTAP that kunit.py, tap-parser and `kunit parse` all count alike. They need each plan before
 * its results, so text flows at once where the plan is known, as in a live run, and is held until it is otherwise.
 */
export class KtapWriter {
  readonly #write: (text: string) => void;
  readonly #stats: StatsLevel;
  readonly #groups: OpenGroup[] = [];
  #tally = new Tally();
  /** Everything so far, until a plan comes. */
  #held: string[] | undefined = [];
  #sawError = false;

  constructor(write: (text: string) => void, stats: StatsLevel = 1) {
    this.#write = write;
    this.#stats = stats;
  }

  accept(event: RunEvent): void {
    switch (event.type) {
      case 'engine':
      case 'shard':
        this.#emit(indented(this.#tally.depth, [originLine(event)]));
        break;
      case 'plan':
        this.#beginDocument(event.count);
        break;
      case 'group-start':
        this.#beginGroup(event);
        break;
      case 'group-end':
        this.#endGroup(event);
        break;
      case 'result':
        this.#result(event);
        break;
      case 'error':
        this.#sawError = true;
        this.#emit(indented(this.#tally.depth, [MARK.error + escapeReason(event.message)]));
    }
  }

  /** Call it with no group open. */
  finish(): void {
    if (this.#held) this.#beginDocument(0);
    if (this.#sawError) this.#write('Bail out! The run had errors.\n');
  }

  #beginDocument(planned: number): void {
    const held = this.#held;
    if (!held) this.#tally = new Tally();
    this.#held = undefined;
    this.#write(`${VERSION}\n1..${planned + total(this.#tally.current.children)}\n`);
    for (const text of held ?? []) this.#write(text);
  }

  #beginGroup(start: GroupStartEvent): void {
    const { name, planned } = start;
    const isKnown = name !== '' && planned !== undefined;
    if (isKnown) this.#header(name, planned, start.attributes);
    this.#groups.push({ start, held: isKnown ? undefined : [] });
    this.#tally.open();
  }

  #endGroup(end: GroupEndEvent): void {
    const counts = this.#tally.close(end);
    const { start, held } = this.#groups.pop() as OpenGroup;
    const name = held ? end.name : start.name;
    const isSuite = this.#tally.depth === 0;
    if (held) {
      this.#header(name, total(counts.children), start.attributes);
      for (const text of held) this.#emit(text);
    }
    const attributes = isSuite ? end.attributes : { ...start.attributes, ...end.attributes };
    const stats = groupStatsLines(name, counts, isSuite, this.#stats);
    this.#verdict({ ...end, name, attributes, status: counts.status }, stats);
  }

  #result(result: ResultEvent): void {
    this.#tally.add(result);
    const hasStats = this.#stats === 2 && this.#tally.depth === 1;
    this.#verdict(result, hasStats ? statsLine(result.name, { ...noCounts(), [result.status]: 1 }, 2) : []);
  }

  /** As in the kernel, a suite's attributes stand in its header, and a case's before its verdict. */
  #header(name: string, planned: number, attributes: Attributes = {}): void {
    const { depth } = this.#tally;
    const described = Object.entries(depth === 0 ? attributes : {}).map(([key, value]) =>
      commentAbout(key, `: ${escapeName(value)}`),
    );
    this.#emit(indented(depth + 1, [VERSION, `# Subtest: ${escapeName(name)}`, ...described, `1..${planned}`]));
  }

  #verdict(outcome: ResultEvent | GroupEndEvent, stats: readonly string[]): void {
    const { name, status, reason = '', log, notices = [], attributes = {} } = outcome;
    const { depth, current } = this.#tally;
    const diagnostics = [
      ...escapeLog(log),
      ...notices.map((notice) => MARK.notice + escapeReason(notice)),
      ...Object.entries(attributes).map(([key, value]) =>
        commentAbout(name, `.${escapeText(key)}: ${escapeName(value)}`),
      ),
      ...(status === 'crashed' ? [MARK.crashed] : []),
    ];
    const directive = status === 'skipped' ? ` # SKIP ${escapeReason(reason)}` : '';
    // kunit.py takes a result with its group's name for the group's own. A second space is enough to set it apart.
    const isNamesake = outcome.type === 'result' && name === this.#groups.at(-1)?.start.name;
    const description = `${isNamesake ? ' ' : ''}${escapeName(name)}${directive}`;
    const verdict = `${isBad(status) ? 'not ok' : 'ok'} ${total(current.children)} ${description}`;
    // The kernel indents a suite's, a case's and a parameter's output alike.
    this.#emit(indented(Math.max(1, depth - 1), diagnostics) + indented(depth, [...stats, verdict]));
  }

  #emit(text: string): void {
    const held = this.#groups.findLast((group) => group.held)?.held ?? this.#held;
    if (held) held.push(text);
    else this.#write(text);
  }
}
