/** What is remembered of a provider once its board is closed: enough to choose boards and to name its tests. */
import { dirname, posix } from 'node:path';
import { framesInTree } from '../../agent/places.ts';
import { knownFailures } from '../../board/start/failed-providers.ts';
import type { BoardFile } from '../../tree/board-file.ts';
import { isFramework } from '../../tree/framework.ts';
import { compatiblesOf } from '../../tree/nodes.ts';
import { isViolation } from './law.ts';
import { judgeProbe } from './probes.ts';
import { hasRun, type Provider } from './provider.ts';

export interface ListedProvider extends Pick<Provider, 'name' | 'drivers'> {
  readonly board: BoardFile;
  readonly cases: readonly string[];
  /** The compatibles of its node. */
  readonly chips: readonly string[];
  /** Of the files that were asked about: those on the way to its clocks' registration, and those built beside its driver. */
  readonly registersThrough: readonly string[];
  readonly builtWith: readonly string[];
  readonly hasClocks: boolean;
  readonly hasRun: boolean;
  /** Its `probes` case fails. */
  readonly isAtFault: boolean;
  /** Another board would change nothing: the driver runs, is at fault, does not build, or cannot run on any board here. */
  readonly isSettled: boolean;
  /** Why its `probes` case is skipped, if it is. */
  readonly excuse: string | undefined;
}

/** `files` are those that `providersUsing` will be asked about. */
export function listProviders(
  providers: readonly Provider[],
  files: readonly string[],
  casesOf: (provider: Provider) => string[],
): ListedProvider[] {
  const others = files.filter((file) => !providers.some(({ drivers }) => drivers.includes(file)));
  // Symbols take a run of addr2line, so one serves the whole board, and none a driver that has matched.
  const stacks = (some: readonly Provider[]): number[] =>
    others.length > 0 ? [...new Set(some.flatMap(({ clocks }) => clocks.flatMap(({ stack }) => stack)))] : [];
  providers[0]?.board.symbols.frames(stacks(providers));
  return providers.map((provider) => {
    const { name, drivers, board, path, clocks } = provider;
    const { kernel } = board;
    const verdict = judgeProbe(provider);
    const onStacks = new Set(
      framesInTree(board.symbols, stacks([provider])).map(({ file = '' }) => posix.normalize(file)),
    );
    const built = new Set([...kernel.objects, ...kernel.failures].map(({ source }) => source));
    const isKnown = knownFailures(kernel).some(({ node }) => node.path === path);
    return {
      name,
      drivers,
      board: kernel.board,
      cases: casesOf(provider),
      chips: kernel.candidates.flatMap(({ node }) => (node.path === path ? compatiblesOf(node) : [])),
      registersThrough: others.filter((file) => onStacks.has(file)),
      builtWith: others.filter((file) => built.has(file) && drivers.some((one) => one.startsWith(`${dirname(file)}/`))),
      hasClocks: clocks.length > 0,
      hasRun: hasRun(provider),
      isAtFault: isViolation(verdict),
      isSettled: hasRun(provider) || isKnown || isViolation(verdict),
      excuse: verdict.status === 'skipped' ? verdict.reason : undefined,
    };
  });
}

/** Those that it drives or registers clocks for. A file of ops or of data shows in no stack, so its folder must tell. */
export function providersUsing(file: string, providers: readonly ListedProvider[]): ListedProvider[] {
  if (isFramework(file)) return [...providers];
  const signs = ['drivers', 'registersThrough', 'builtWith'] as const;
  const sign = signs.find((one) => providers.some((provider) => provider[one].includes(file)));
  return sign ? providers.filter((provider) => provider[sign].includes(file)) : [];
}
