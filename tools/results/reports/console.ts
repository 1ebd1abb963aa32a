import type { GroupEndEvent, GroupStartEvent, Outcome, RunEvent, Status } from '../../../kunit/events.ts';
import { unescapeText } from '../../../kunit/ktap/escape.ts';
import { groupStatsLines, type StatsLevel } from '../../../kunit/ktap/stats.ts';
import { isBad, Tally, total } from '../../../kunit/ktap/tally.ts';
import { inert } from '../../io/inert.ts';
import { FailureNames } from './failure-names.ts';
import type { Origins } from './origins.ts';
import { describeTotals, hasFailed, type Report, type Totals } from './report.ts';
import type { Colour, Terminal } from './terminal.ts';

export type Detail = 'all' | 'failed' | 'summary';

const LAST_WORDS = 'Testing complete.';
const WIDTH = 60;
const RULE = '='.repeat(WIDTH);
/** From this many tests on, failures may have scrolled away, and are named again at the end. */
const MANY_TESTS = 100;

type Label = readonly [text: string, colour: Colour];

const LABELS: Readonly<Record<Status, Label>> = {
  passed: ['[PASSED] ', 'green'],
  failed: ['[FAILED] ', 'red'],
  crashed: ['[CRASHED] ', 'red'],
  skipped: ['[SKIPPED] ', 'yellow'],
};
const NO_TESTS: Label = ['[NO TESTS RUN] ', 'yellow'];

/** Scripts read the first line that says `Testing complete.`, so no test may say it. */
function shown(text: string): string {
  return inert(text.includes(LAST_WORDS) ? text.replaceAll(LAST_WORDS, 'Testing complete\\x2e') : text);
}

/** With the reason for a skip, as later releases of kunit.py give it, unless a notice has just said it. */
function titleOf({ name, status, reason, notices }: Outcome): string {
  const addsReason = status === 'skipped' && reason && !notices?.some((notice) => notice.endsWith(reason));
  return shown(addsReason ? `${name} (${reason})` : name);
}

function centred(text: string, visibleLength = text.length): string {
  const spare = WIDTH - visibleLength - 2;
  const [left, right] = spare > 0 ? [Math.floor(spare / 2), Math.ceil(spare / 2)] : [3, 3];
  return `${RULE.slice(0, left)} ${text} ${RULE.slice(0, right)}`;
}

function heading({ name, planned }: GroupStartEvent): string {
  const size = planned ? `(${planned} subtest${planned === 1 ? '' : 's'})` : '';
  return centred(name ? `${shown(name)} ${size}` : size);
}

/** The report for people, laid out as kunit.py's. */
export class ConsoleReport implements Report {
  readonly #terminal: Terminal;
  readonly #detail: Detail;
  readonly #stats: StatsLevel;
  readonly #tally = new Tally();
  readonly #failures = new FailureNames();
  readonly #groups: GroupStartEvent[] = [];
  /** How many of the open groups have had their heading. */
  #headed = 0;
  #hasBegun = false;

  constructor(terminal: Terminal, detail: Detail, stats: StatsLevel) {
    this.#terminal = terminal;
    this.#detail = detail;
    this.#stats = stats;
  }

  accept(event: RunEvent): void {
    if (event.type === 'engine' || event.type === 'shard') return;
    if (!this.#hasBegun) this.#printRule();
    this.#hasBegun = true;
    switch (event.type) {
      case 'group-start':
        this.#tally.open();
        this.#failures.open();
        this.#groups.push(event);
        if (this.#detail === 'all') this.#printHeadings();
        break;
      case 'group-end':
        this.#endGroup(event);
        break;
      case 'result':
        this.#tally.add(event);
        this.#failures.add(event);
        if (this.#shows(event)) this.#printResult(event);
        break;
      case 'error':
        this.#printError(event.message);
    }
  }

  finish(totals: Totals, origins: Origins): void {
    const paint = this.#terminal.paint[hasFailed(totals) ? 'red' : totals.passed ? 'green' : 'yellow'];
    this.#printRule();
    for (const line of origins.lines()) this.#terminal.print(shown(line));
    this.#terminal.print(paint(`${LAST_WORDS} ${describeTotals(totals)}`));
    const failures = this.#failures.describe();
    if (failures && (this.#detail === 'summary' || total(totals) >= MANY_TESTS)) {
      this.#terminal.print(paint(`Failures: ${shown(failures)}`));
    }
  }

  #shows({ status }: Outcome): boolean {
    return this.#detail === 'all' || (this.#detail === 'failed' && isBad(status));
  }

  #printResult(result: Outcome): void {
    const [label, colour] = LABELS[result.status];
    this.#printHeadings();
    if (isBad(result.status)) this.#printLines(result.log);
    if (result.notices) this.#printLines(result.notices);
    this.#terminal.print(this.#terminal.paint[colour](label) + titleOf(result));
  }

  #endGroup(end: GroupEndEvent): void {
    const counts = this.#tally.close(end);
    this.#failures.close(end, counts);
    if (this.#shows(end)) {
      this.#printHeadings();
      if (isBad(end.status))
        this.#printGroupLog(end, groupStatsLines(end.name, counts, !this.#tally.depth, this.#stats));
      if (end.notices) this.#printLines(end.notices);
      const [label, colour] = total(counts.tests) ? LABELS[end.status] : NO_TESTS;
      const name = titleOf(end);
      this.#terminal.print(centred(this.#terminal.paint[colour](label) + name, label.length + name.length));
    }
    if (total(counts.tests) === 0) this.#printLines([`${end.name}: 0 tests run!`]);
    this.#groups.pop();
    this.#headed = Math.min(this.#headed, this.#groups.length);
  }

  #printGroupLog({ log }: GroupEndEvent, stats: readonly string[]): void {
    const attributes = Object.entries(this.#groups.at(-1)?.attributes ?? {});
    const own = [...attributes.map(([key, value]) => `# ${key}: ${value}`), ...log];
    // In KTAP a suite's totals stand one level out from its other lines, and kunit.py keeps that.
    const indent = stats.length > 0 && this.#tally.depth === 0 ? '    ' : '';
    this.#printLines([...own.map((line) => indent + line), ...stats.map(unescapeText)]);
  }

  #printHeadings(): void {
    while (this.#headed < this.#groups.length) {
      this.#terminal.print(heading(this.#groups[this.#headed++] as GroupStartEvent));
    }
  }

  #printError(message: string): void {
    const label = this.#terminal.paint.red('[ERROR]');
    for (const line of message.split('\n')) this.#terminal.print(`${label} ${shown(line)}`);
  }

  #printLines(lines: readonly string[]): void {
    for (const line of lines) this.#terminal.print(this.#terminal.paint.yellow(shown(line.trimEnd())));
  }

  #printRule(): void {
    if (this.#detail !== 'summary') this.#terminal.print(RULE);
  }
}
