/** Boards and drivers as targets of `kunit run`: a suite for each provider, which nobody had to write. */
import { parse } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { InputError } from '../../../../framework/input/input-error.ts';
import type { ResultEvent } from '../../../../kunit/events.ts';
import type { Reporting } from '../../../run/engine.ts';
import type { SpareCores } from '../../agent/agent.ts';
import { BoardLab } from '../../board/open-board.ts';
import { inParallel } from '../../build/in-parallel.ts';
import { errorPathCases } from '../error-paths/cases.ts';
import { forErrorPaths } from '../error-paths/lab.ts';
import type { KernelSource, SourceContext, SourceKind, SourceSuite } from '../source.ts';
import { type CaseKind, devicetreeCases, lawCases, type ProviderCase, probeCases } from './cases.ts';
import type { ListedProvider } from './listing.ts';
import type { Provider } from './provider.ts';
import { isBoardFile, isDriverFile, TARGET_NAMES } from './target-names.ts';
import { distinctBoards, Targets } from './targets.ts';

/** In the order that they run. */
function kindsFor({ request }: SourceContext, lab: BoardLab): CaseKind[] {
  const folder = request.failuresFolder;
  const options = {
    lab,
    explains: request.explain ?? false,
    saving: folder === undefined ? undefined : { lab, folder },
  };
  return [
    probeCases(options),
    ...(request.failEach ? [errorPathCases(lab.site)] : [devicetreeCases(options), lawCases(options)]),
  ];
}

/** The reports worsen a group's verdict to that of what it holds. */
function emitGroup(
  { name, attributes }: Pick<SourceSuite, 'name'> & Partial<SourceSuite>,
  members: readonly Member[],
  emit: Reporting['emit'],
): void {
  emit({ type: 'group-start', name, planned: members.length, ...(attributes && { attributes }) });
  for (const member of members)
    if ('parameters' in member) emitGroup(member, member.parameters, emit);
    else emit(member);
  emit({ type: 'group-end', name, status: members.every(isSkipped) ? 'skipped' : 'passed', log: [] });
}

type Member = ResultEvent | { readonly name: string; readonly parameters: readonly ResultEvent[] };

const isSkipped = (member: Member): boolean =>
  'parameters' in member ? member.parameters.every(isSkipped) : member.status === 'skipped';

const UNUSED_CASE = 'probes';

function notRun(file: string, why: string): ResultEvent {
  const reason = `it did not run: ${why}`;
  return { type: 'result', name: UNUSED_CASE, status: 'skipped', reason, log: [], notices: [`${file}: ${reason}`] };
}

async function membersOf(suite: SourceSuite, cases: readonly ProviderCase[], signal: AbortSignal): Promise<Member[]> {
  const members: Member[] = [];
  for (const { name, index, filteredOut } of suite.cases) {
    signal.throwIfAborted();
    const ran = filteredOut ? undefined : await cases[index]?.run();
    members.push(
      Array.isArray(ran) ? { name, parameters: ran } : (ran ?? { type: 'result', name, status: 'skipped', log: [] }),
    );
  }
  return members;
}

function listedSuite(name: string, driver: string | undefined, cases: readonly string[], index: number): SourceSuite {
  return {
    name,
    index,
    attributes: { module: driver ? parse(driver).name.replaceAll('-', '_') : 'none' },
    cases: cases.map((name, index) => ({ name, attributes: {}, index })),
  };
}

function sourceOf(targets: Targets, context: SourceContext): KernelSource {
  const kinds = kindsFor(context, targets.lab);
  let providers: ListedProvider[] = [];

  async function list(): Promise<SourceSuite[]> {
    providers = await targets.providers();
    return [
      ...providers.map(({ name, drivers, cases }, index) => listedSuite(name, drivers[0], cases, index)),
      ...[...targets.unused.keys()].map((file, at) =>
        listedSuite(file.replace(/\.c$/, ''), file, [UNUSED_CASE], providers.length + at),
      ),
    ];
  }

  /** A board is booted again to run its tests, and must then have the ones that were listed. */
  function casesOf({ name, cases, board }: ListedProvider, booted: readonly Provider[]): ProviderCase[] {
    const provider = booted.find((one) => one.name === name);
    const found = provider ? kinds.flatMap((kind) => kind(provider)) : [];
    if (provider && found.map((one) => one.name).join() === cases.join()) return found;
    throw new InputError(`it booted otherwise the second time, so ${name} was not run`, { file: board.path });
  }

  async function run(suites: readonly SourceSuite[], { emit, flush, signal }: Reporting): Promise<void> {
    const finished = new Map<SourceSuite, Member[]>();
    const waiting = [...suites];
    /** Boards run side by side, and their suites are told in the order of the list. */
    function finish(suite: SourceSuite, members: Member[]): void {
      finished.set(suite, members);
      for (let next = waiting[0]; next && finished.has(next); next = waiting[0]) {
        emitGroup(next, finished.get(next) ?? [], emit);
        finished.delete(next);
        waiting.shift();
      }
      flush?.();
    }

    const onBoards = suites.flatMap((suite) => {
      const listed = providers[suite.index];
      return listed ? [{ suite, listed }] : [];
    });
    const boards = distinctBoards(onBoards.map(({ listed }) => listed.board));
    const sharing = { jobs: context.settings.jobs, signal, doing: 'testing boards' };
    const spare: SpareCores = { count: Math.max(sharing.jobs - boards.length, 0) };
    let unfinished = boards.length;
    await inParallel(boards, { ...sharing, nameOf: ({ name }) => name }, async (board) => {
      await targets.boards.run(board, async (booted) => {
        // Coverage is read from a board's one kernel.
        if (!targets.lab.site.meter) booted[0]?.board.agent.mayUse(spare);
        for (const { suite, listed } of onBoards.filter(({ listed }) => listed.board.path === board.path))
          finish(suite, await membersOf(suite, casesOf(listed, booted), signal));
      });
      if (--unfinished < sharing.jobs) spare.count++;
    });
    for (const [at, [file, why]] of [...targets.unused].entries()) {
      const suite = suites.find(({ index }) => index === providers.length + at);
      if (suite) finish(suite, [notRun(file, why)]);
    }
    for (const message of targets.notRun()) emit({ type: 'error', message });
  }

  return { list, run, close: () => targets.boards.close() };
}

export const BOARD_LAWS: SourceKind = {
  names: TARGET_NAMES,
  // A search of a folder would find boards by the hundred.
  takes: (path, named) => named && (isBoardFile(path) || isDriverFile(path)),
  async open(paths, context) {
    if (paths.length === 0) return undefined;
    // With memory to spare, V8 lets the garbage of closed boards pile up to four times what is in use.
    setFlagsFromString('--heap-growing-percent=40');
    const usual = BoardLab.forRun(context);
    const namesOfCases = (provider: Provider, lab: BoardLab): string[] =>
      kindsFor(context, lab).flatMap((kind) => kind(provider).map(({ name }) => name));
    const lab = context.request.failEach ? forErrorPaths(usual) : usual;
    return sourceOf(new Targets(paths, lab, context.isNamed, namesOfCases), context);
  },
};
