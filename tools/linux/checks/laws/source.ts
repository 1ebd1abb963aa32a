/** Boards and drivers as targets of `kunit run`: a suite for each provider, which nobody had to write. */
import { parse } from 'node:path';
import type { ResultEvent } from '../../../../kunit/events.ts';
import type { Reporting } from '../../../run/engine.ts';
import { BoardLab } from '../../board/open-board.ts';
import { errorPathCases } from '../error-paths/cases.ts';
import { forErrorPaths } from '../error-paths/lab.ts';
import type { KernelSource, SourceContext, SourceKind, SourceSuite } from '../source.ts';
import { type CaseKind, devicetreeCases, lawCases, type ProviderCase, probeCases } from './cases.ts';
import { isBoardFile, isDriverFile, TARGET_NAMES } from './target-names.ts';
import { Targets } from './targets.ts';

/** In the order that they run. */
function kindsFor({ request }: SourceContext, { lab }: Targets): CaseKind[] {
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

function notRun(file: string, why: string): ProviderCase {
  const [name, reason] = ['probes', `it did not run: ${why}`];
  const notices = [`${file}: ${reason}`];
  return { name, run: async () => ({ type: 'result', name, status: 'skipped', reason, log: [], notices }) };
}

function sourceOf(targets: Targets, kinds: readonly CaseKind[]): KernelSource {
  const cases: ProviderCase[][] = [];

  async function list(): Promise<SourceSuite[]> {
    const suites = [
      ...(await targets.providers()).map((provider) => ({
        name: provider.name,
        driver: provider.drivers[0],
        own: kinds.flatMap((kind) => kind(provider)),
      })),
      ...[...targets.unused].map(([file, why]) => ({
        name: file.replace(/\.c$/, ''),
        driver: file,
        own: [notRun(file, why)],
      })),
    ];
    return suites.map(({ name, driver, own }, index) => {
      cases[index] = own;
      return {
        name,
        index,
        attributes: { module: driver ? parse(driver).name.replaceAll('-', '_') : 'none' },
        cases: own.map(({ name }, index) => ({ name, attributes: {}, index })),
      };
    });
  }

  async function run(suites: readonly SourceSuite[], { emit, signal }: Reporting): Promise<void> {
    for (const suite of suites) {
      const members: Member[] = [];
      for (const { name, index, filteredOut } of suite.cases) {
        signal.throwIfAborted();
        const ran = filteredOut ? undefined : await cases[suite.index]?.[index]?.run();
        members.push(
          Array.isArray(ran)
            ? { name, parameters: ran }
            : (ran ?? { type: 'result', name, status: 'skipped', log: [] }),
        );
      }
      emitGroup(suite, members, emit);
    }
    for (const message of targets.notRun()) emit({ type: 'error', message });
  }

  return { list, run, close: () => targets.close() };
}

export const BOARD_LAWS: SourceKind = {
  names: TARGET_NAMES,
  // A search of a folder would find boards by the hundred.
  takes: (path, named) => named && (isBoardFile(path) || isDriverFile(path)),
  async open(paths, context) {
    if (paths.length === 0) return undefined;
    const lab = BoardLab.forRun(context);
    const targets = new Targets(paths, context.request.failEach ? forErrorPaths(lab) : lab, context.isNamed);
    return sourceOf(targets, kindsFor(context, targets));
  },
};
