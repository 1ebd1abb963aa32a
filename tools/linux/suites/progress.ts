import type { Outcome, RunEvent } from '../../../kunit/events.ts';
import { isBad } from '../../../kunit/ktap/tally.ts';
import { isKernelWarning } from '../../results/logs/diagnostics.ts';
import { LogReader } from '../../results/logs/log-reader.ts';
import type { SourceSuite } from '../checks/source.ts';
import type { Boot } from '../machine/boot.ts';
import { explainCrash, hasPanicked, type Origins } from '../machine/crash.ts';
import type { Case, SuitesKernel } from './boot-suites.ts';
import type { SuiteJoiner } from './suite-joiner.ts';

export interface Chosen extends Case {
  readonly suite: SourceSuite;
}

export interface Running {
  readonly machine: SuitesKernel;
  readonly origins: Origins;
  readonly failOnWarn?: boolean;
  readonly joiner: Pick<SuiteJoiner, 'take'>;
  /** Gets the lines that are no test's: those of the boot and of the halt. */
  readonly echo: ((line: string) => void) | undefined;
  readonly signal: AbortSignal;
}

const KTAP_HEADER = /(?:^|\] )K?TAP version \d+$/;
const STRUCTURE = /^(\[[^\]]*\] ?)*\s*((not )?ok \d|K?TAP version|# Subtest: |1\.\.\d+$|# module: )/;
const LINES_OF_A_CRASH = 200;
const WARNINGS_SHOWN = 3;

/** The console keeps a passing test's output to itself, and a warning there must not go unseen. */
function withWarningsShown(event: RunEvent): RunEvent {
  if (!('status' in event) || isBad(event.status)) return event;
  const warnings = [...new Set(event.log.filter(isKernelWarning))].slice(0, WARNINGS_SHOWN);
  // A CI that counts the kernel's own lines must not count these too.
  const places = warnings.map((line) => line.trim().replace(/^WARNING: (CPU: \d+ PID: \d+ at )?/, ''));
  const notices = places.map((place) => `a kernel WARNING, which --fail_on_warn would fail: ${place}`);
  return notices.length > 0 ? { ...event, notices: [...(event.notices ?? []), ...notices] } : event;
}

/** Follows the console of one boot, and knows how far it has got. */
export class Progress {
  /** The cases that have no verdict yet. */
  readonly left: Chosen[];
  readonly reader: LogReader;
  /** Counts the results, each of which starts the time limit afresh. */
  steps = 0;
  readonly #running: Running;
  #hasBegun = false;
  /** The suite that has printed its header and not its verdict. */
  #suite: SourceSuite | undefined;
  /** The groups that are open within it, and how many results the last of them has had. */
  readonly #groups: string[] = [];
  #parameters = 0;
  /** What was printed since the last line of KTAP. */
  #pending: string[] = [];

  constructor(cases: readonly Chosen[], running: Running) {
    this.left = [...cases];
    this.#running = running;
    this.reader = new LogReader({
      file: "the kernel's console",
      failOnWarn: running.failOnWarn,
      emit: (event) => this.#accept(withWarningsShown(event)),
      echoAll: (line) => this.#hear(line),
    });
  }

  #hear(line: string): void {
    this.#hasBegun ||= KTAP_HEADER.test(line);
    if (!this.#hasBegun || (this.left.length === 0 && !this.#suite)) this.#running.echo?.(line);
    if (STRUCTURE.test(line)) this.#pending = [];
    else this.#pending.push(line);
  }

  #accept(event: RunEvent): void {
    const { joiner } = this.#running;
    const suite = this.#suite ?? this.left[0]?.suite;
    if (event.type === 'error') joiner.take({ kind: 'error', message: event.message });
    if (event.type !== 'group-start' && !('status' in event)) return;
    this.steps++;
    if (!suite) joiner.take({ kind: 'error', message: `the kernel reported "${event.name}", which was not asked for` });
    else if (event.type === 'group-start' && !this.#suite) this.#suite = suite;
    else if (event.type === 'result' && !this.#suite) this.#loseSuite(suite, event);
    else if (event.type === 'group-end' && this.#groups.length === 0) this.#endSuite(suite, event);
    else this.#withinSuite(suite, event);
  }

  #withinSuite(suite: SourceSuite, event: RunEvent): void {
    if (event.type === 'group-start') this.#groups.push(event.name);
    if (event.type === 'group-end') this.#groups.pop();
    this.#parameters = event.type === 'result' ? this.#parameters + 1 : 0;
    if (this.#groups.length === 0 && this.left[0]?.suite === suite) this.left.shift();
    this.#running.joiner.take({ kind: 'event', suite, event });
  }

  #takeRestOf(suite: SourceSuite): Chosen[] {
    const end = this.left.findIndex((one) => one.suite !== suite);
    return this.left.splice(0, end < 0 ? this.left.length : end);
  }

  #loseSuite(suite: SourceSuite, outcome: Outcome): void {
    this.#running.joiner.take({ kind: 'lost', suite, outcome, cases: this.#takeRestOf(suite) });
  }

  #endSuite(suite: SourceSuite, outcome: Outcome): void {
    const log = ['The suite ended with no verdict for it.'];
    for (const { name } of this.left.filter((one) => one.suite === suite))
      this.#withinSuite(suite, { type: 'result', name, status: 'crashed', log });
    this.#suite = undefined;
    this.#running.joiner.take({ kind: 'end', suite, outcome });
  }

  /** Lays the blame for a boot that ended early. That always takes a case, or the end of a suite, off what is left. */
  finish({ stopped }: Boot): void {
    const { machine, origins, joiner } = this.#running;
    const [next] = this.left;
    if (!next && !this.#suite && !stopped && !hasPanicked(this.#pending)) return;
    const { log, stack, location } = explainCrash(this.#pending.slice(-LINES_OF_A_CRASH), machine.image, origins);
    const what = stopped ?? (hasPanicked(this.#pending) ? 'crashed' : 'ended');
    const crash = (name: string, when: string): Outcome => ({
      name,
      status: 'crashed',
      log: [...log.map((line) => line.replace(/^ {4}/, '')), `The kernel ${what} ${when}.`, ...stack],
      location,
    });
    const suite = this.#suite;
    if (suite && next?.suite === suite) {
      const name = this.#groups.length > 0 ? `(parameter ${this.#parameters + 1})` : next.name;
      this.#withinSuite(suite, { type: 'result', ...crash(name, `in ${suite.name}.${next.name}`) });
      for (const name of this.#groups.toReversed())
        this.#withinSuite(suite, {
          type: 'group-end',
          name,
          status: 'crashed',
          log: ['Its later parameters did not run.'],
        });
      joiner.take({ kind: 'end', suite, outcome: { name: suite.name, status: 'crashed', log: [] } });
    } else if (suite) {
      this.#endSuite(suite, crash(suite.name, `after the last case of ${suite.name}`));
    } else if (next && this.#hasBegun) {
      this.#loseSuite(next.suite, crash(next.suite.name, `before the first case of ${next.suite.name}`));
    } else {
      // Another boot would end in the same way.
      joiner.take({
        kind: 'error',
        message: crash('', next ? 'before it ran a test' : 'after its tests')
          .log.slice(-40)
          .join('\n'),
      });
      for (let lost = next; lost; lost = this.left[0])
        this.#loseSuite(lost.suite, { name: lost.suite.name, status: 'crashed', log: ['The kernel never ran it.'] });
    }
  }
}
