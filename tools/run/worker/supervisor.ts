import { InputError } from '../../../framework/input/input-error.ts';
import type { RunEvent } from '../../../kunit/events.ts';
import type { Path } from '../../../kunit/executor/plan.ts';
import { tell } from '../../io/streams.ts';
import type { ListedSuite } from '../selection/select.ts';
import { attempt, type Limits } from './attempt.ts';
import { type BootRequest, hasUserCode } from './protocol.ts';
import { putOffOptimising } from './short-run.ts';

export type Emit = (event: RunEvent) => void;

function loadFailure({ sources }: BootRequest, cause: string): InputError {
  const files = sources.flatMap((source) => (source.kind === 'compiled' ? source.files.map(({ path }) => path) : []));
  return new InputError(`loading ${files.join(', ') || 'the suites'} ${cause}`);
}

/** Follows a run from outside its thread, and so can name a test that never reports back. */
class Progress {
  readonly #emit: Emit;
  readonly #openGroups: string[] = [];
  #running: { readonly path: Path; readonly name: string; readonly log: string[] } | undefined;

  constructor(emit: Emit) {
    this.#emit = emit;
  }

  begin(path: Path, name: string): void {
    this.#running = path.length > 0 ? { path, name, log: [] } : undefined;
  }

  log(line: string): void {
    this.#running?.log.push(line);
  }

  pass(event: RunEvent, path: Path): void {
    if (event.type === 'group-start') this.#openGroups.push(event.name);
    if (event.type === 'group-end') {
      this.closeGroupsBelow(path);
      this.#openGroups.pop();
    }
    this.#emit(event);
  }

  /** Reports whatever was running as crashed, and says where it was. */
  lose(cause: string): Path | undefined {
    const lost = this.#running;
    this.#running = undefined;
    if (!lost) {
      this.#emit({ type: 'error', message: `something that a test left running ${cause}` });
      return undefined;
    }
    const { path, name, log } = lost;
    const isGroup = this.#openGroups.length >= path.length;
    const verdict = `# ${name}: ${cause}`;
    this.pass({ type: isGroup ? 'group-end' : 'result', name, status: 'crashed', log: [verdict, ...log] }, path);
    return path;
  }

  closeGroupsBelow(path: Path): void {
    for (const name of this.#openGroups.splice(path.length).reverse()) {
      this.#emit({ type: 'group-end', name, status: 'crashed', log: [] });
    }
  }
}

/** Runs the tests. When one hangs or kills its thread, it is reported as crashed and a new thread runs the rest. */
export async function runTests(request: BootRequest, limits: Limits, emit: Emit): Promise<void> {
  const progress = new Progress(emit);
  let resumeAfter: Path | undefined;
  while (!limits.signal.aborted) {
    let loaded = false;
    const first = resumeAfter === undefined;
    const cause = await attempt({ ...request, resumeAfter }, limits, (message) => {
      if (message.type === 'begin') progress.begin(message.path, message.name);
      else if (message.type === 'event') progress.pass(message.event, message.path);
      else if (message.type === 'log') progress.log(message.line);
      else if (message.type === 'remark' && (first || loaded)) tell(message.text);
      else if (message.type === 'loaded') {
        loaded = true;
        if (!hasUserCode(request) && 'globs' in request.tests) putOffOptimising();
        if (first) emit({ type: 'plan', count: message.suiteCount });
      }
    });
    if (cause === undefined || (!loaded && limits.signal.aborted)) return;
    if (!loaded) throw loadFailure(request, cause);
    resumeAfter = progress.lose(cause);
    if (!resumeAfter) return;
  }
  progress.closeGroupsBelow([]);
}

/** Loads the sources and chooses the tests, without running any. */
export async function listTests(
  request: BootRequest,
  limits: Limits,
  isQuiet = false,
): Promise<readonly ListedSuite[]> {
  let listing: readonly ListedSuite[] = [];
  const cause = await attempt({ ...request, listOnly: true }, limits, (message) => {
    if (message.type === 'remark' && !isQuiet) tell(message.text);
    if (message.type === 'loaded') listing = message.listing ?? [];
  });
  if (cause !== undefined && !limits.signal.aborted) throw loadFailure(request, cause);
  return listing;
}
