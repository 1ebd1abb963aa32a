import type { Environment } from '../environment.ts';
import type { Attributes, RunEvent, Status } from '../events.ts';
import { nowMs } from '../now.ts';
import type { TestHost, TestIdentity } from '../running-test.ts';
import type { KunitCase, KunitParam, KunitSuite } from '../suite.ts';
import type { Kunit } from '../test.ts';
import type { PendingWork } from './pending-work.ts';
import { type Path, type PlannedCase, type PlannedSuite, progressAt } from './plan.ts';
import { Scope } from './scope.ts';
import { checkSpeed, timeoutFactor } from './speed.ts';

const MAX_PARAMS = 1_000_000;

export interface ExecutorListener {
  /** User code is about to run for this suite, case or parameter: if the thread dies now, this is the one to blame. */
  begin(path: Path, name: string, timeoutFactor?: number): void;
  log(line: string): void;
  event(event: RunEvent, path: Path): void;
}

export interface ExecutorOptions {
  readonly environment: Environment;
  readonly listener: ExecutorListener;
  /** Take up a run whose thread died here. */
  readonly resumeAfter?: Path;
  readonly failOnLeftovers?: boolean;
  /** Without this, a stray rejection or timer still fails the run, but may not name its test. */
  readonly pendingWork?: PendingWork;
  /** For a run that no other thread watches: how long to wait for a test's promise. */
  readonly timeoutSeconds?: number;
  /** Asked before each case and parameter, by a runner that sets the pace. One that it refuses is passed over. */
  admit?(path: Path): Promise<boolean>;
  /** Called as each case begins. If the case goes wrong, what it tells before the cleanup is added to the log. */
  readonly explain?: () => { lines(): readonly string[]; stop(): void };
}

/** What suites and parameterised cases have in common: children between an `init` and an `exit`. */
interface Group<Child> {
  readonly identity: TestIdentity;
  readonly attributes: Attributes | undefined;
  init(test: Kunit): unknown;
  exit(test: Kunit): unknown;
  children(test: Kunit): readonly Child[];
  runChild(child: Child, path: Path, test: Kunit): Promise<Status>;
}

function collectParams(params: Iterable<KunitParam>): KunitParam[] {
  const collected: KunitParam[] = [];
  for (const param of params) {
    if (collected.push(param) > MAX_PARAMS) throw new RangeError(`more than the limit of ${MAX_PARAMS} parameters`);
  }
  return collected;
}

function groupStatus(own: Status, children: ReadonlySet<Status>): Status {
  if (own === 'failed' || children.has('failed')) return 'failed';
  return children.has('passed') ? 'passed' : 'skipped';
}

/** Runs a plan, one case at a time, and turns what happens into events. */
export class Executor {
  readonly #options: ExecutorOptions;
  readonly #listener: ExecutorListener;
  readonly #host: TestHost;
  readonly #open: Scope[] = [];

  constructor(options: ExecutorOptions) {
    const { environment, listener } = options;
    this.#options = options;
    this.#listener = listener;
    this.#host = {
      environment,
      detail: options.explain ? 'everything' : 'failures',
      pendingWork: options.pendingWork,
      onLog: (line) => listener.log(line),
      onLateFailure: ({ identity }, lines) =>
        listener.event(
          { type: 'error', message: [`${identity.fullName} failed after it had ended`, ...lines].join('\n') },
          [],
        ),
    };
  }

  async run(plan: readonly PlannedSuite[]): Promise<void> {
    for (const [index, planned] of plan.entries()) {
      if (progressAt([index], this.#options.resumeAfter) !== 'done') await this.#runSuite(planned, [index]);
    }
  }

  /** Runs the cleanup of everything in progress, innermost first. For a thread that is stuck and about to be stopped. */
  abandon(): void {
    for (const scope of this.#open.toReversed()) scope.abandon();
  }

  #runSuite({ suite, attributes, cases }: PlannedSuite, path: Path): Promise<Status> {
    return this.#runGroup<PlannedCase>(path, {
      identity: { name: suite.name, fullName: suite.name, suite },
      attributes,
      init: () => suite.suite_init?.(suite),
      exit: () => suite.suite_exit?.(suite),
      children: () => cases,
      runChild: (planned, casePath) => this.#runCase(suite, planned, casePath),
    });
  }

  async #runCase(suite: KunitSuite, { testCase, filteredOut }: PlannedCase, path: Path): Promise<Status> {
    const { name } = testCase;
    const attributes = testCase.attr && { ...testCase.attr };
    if (filteredOut) {
      this.#listener.event({ type: 'result', name, status: 'skipped', log: [], attributes }, path);
      return 'skipped';
    }
    const identity = { name, fullName: `${suite.name}.${name}`, isCase: true };
    if (!testCase.generate_params) return this.#runOnce(suite, testCase, identity, { name, attributes }, path);
    return this.#runGroup<KunitParam>(path, {
      identity,
      attributes,
      init: (parent) => testCase.param_init?.(parent),
      exit: (parent) => testCase.param_exit?.(parent),
      children: (parent) => collectParams(testCase.generate_params?.(parent) ?? []),
      runChild: ({ value, description }, paramPath, parent) => {
        const param = { value, index: paramPath.at(-1) ?? 0 };
        const ofParam = { name, fullName: `${identity.fullName}.${description}`, isCase: true, parent, param };
        return this.#runOnce(suite, testCase, ofParam, { name: description }, paramPath);
      },
    });
  }

  async #runOnce(
    suite: KunitSuite,
    testCase: KunitCase,
    identity: TestIdentity,
    label: { readonly name: string; readonly attributes?: Attributes },
    path: Path,
  ): Promise<Status> {
    const scope = this.#enter(path, label.name, identity, timeoutFactor(suite, testCase));
    const { test } = scope;
    const story = this.#options.explain?.();
    scope.exit = suite.exit?.bind(suite, test);
    if (!suite.init || (await scope.initialize(() => suite.init?.(test)))) {
      // Set only now: a fixture that fails is not the known fault.
      test.knownFault = testCase.known_fault;
      const started = nowMs();
      const returned = await scope.attempt(() => testCase.run_case(test, test.param_value));
      if (returned) checkSpeed(test, testCase.attr ?? {}, nowMs() - started);
    }
    if (story && test.wentWrong) for (const line of story.lines()) test.log(line);
    story?.stop();
    const outcome = await this.#leave(scope);
    this.#listener.event({ type: 'result', ...label, ...outcome }, path);
    return outcome.status;
  }

  async #runGroup<Child>(path: Path, group: Group<Child>): Promise<Status> {
    const { identity, attributes } = group;
    const { name } = identity;
    const { resumeAfter, admit } = this.#options;
    const resumed = progressAt(path, resumeAfter) === 'resumed';
    const scope = this.#enter(path, name, identity);
    let children: readonly Child[] = [];
    const runs = (await scope.initialize(() => group.init(scope.test))) && !(identity.suite && scope.test.isSkipped);
    if (runs) {
      scope.exit = group.exit.bind(group, scope.test);
      await scope.attempt(() => {
        children = group.children(scope.test);
        if (children.length === 0 && identity.isCase) scope.test.markSkipped('no parameters');
      });
    }

    // KUnit prints the header even of a suite with no cases.
    const opened = resumed || children.length > 0 || (runs && !identity.isCase);
    if (opened && !resumed)
      this.#listener.event({ type: 'group-start', name, planned: children.length, attributes }, path);
    const statuses = new Set<Status>(resumed ? ['failed'] : []);
    for (const [index, child] of children.entries()) {
      const childPath = [...path, index];
      if (progressAt(childPath, resumeAfter) === 'done' || (admit && !(await admit(childPath)))) continue;
      statuses.add(await group.runChild(child, childPath, scope.test));
    }

    this.#listener.begin(path, name);
    const own = await this.#leave(scope);
    const outcome = { name, ...own, status: groupStatus(own.status, statuses) };
    this.#listener.event({ type: opened ? 'group-end' : 'result', ...outcome }, path);
    return outcome.status;
  }

  #enter(path: Path, name: string, identity: TestIdentity, factor = 1): Scope {
    this.#listener.begin(path, name, factor);
    const scope = new Scope(identity, this.#host, factor * (this.#options.timeoutSeconds ?? 0));
    this.#open.push(scope);
    return scope;
  }

  async #leave(scope: Scope): ReturnType<Scope['close']> {
    const outcome = await scope.close(this.#options.failOnLeftovers ?? false);
    this.#open.pop();
    return outcome;
  }
}
