import type { Clock } from '../../board/clocks.ts';
import type { RunningBoard } from '../../board/running-board.ts';

/** A node of a booted board that gives clocks, or should have. */
export interface Provider {
  /** Such as `rk3568-rock-3a:clock-controller@fdd20000`. It depends on the devicetree alone. */
  readonly name: string;
  readonly board: RunningBoard;
  /** Of its node. Empty for the clocks that were registered outside any probe. */
  readonly path: string;
  /** The files that match its `compatible`, from the top of the tree. */
  readonly drivers: readonly string[];
  /** None if it has a stand-in. */
  readonly clocks: readonly Clock[];
  /** It does not run, and does without the patch. */
  readonly isStoppedByPatch?: boolean;
}

/** The end of a node's path, from the last part that has an address. */
export function shortName(path: string): string {
  const parts = path.split('/').slice(1);
  return (
    parts
      .slice(
        Math.max(
          0,
          parts.findLastIndex((part) => /@.{3}/.test(part)),
        ),
      )
      .join(':') || 'no-node'
  );
}

/** The whole path where two would have the same. */
export function shortNames(paths: readonly string[]): string[] {
  const names = paths.map(shortName);
  const isAmbiguous = (name: string): boolean => names.indexOf(name) !== names.lastIndexOf(name);
  return paths.map((path) => (isAmbiguous(shortName(path)) ? path.slice(1).replaceAll('/', ':') : shortName(path)));
}

export function providersOf(board: RunningBoard): Provider[] {
  const { candidates, board: file } = board.kernel;
  const real = board.clocks.filter((clock) => !board.isStandIn(clock));
  const paths = new Set([...candidates.map(({ node }) => node.path), ...real.map(({ node }) => node).sort()]);
  const names = shortNames([...paths]);
  return [...paths].map((path, at) => {
    const clocks = real.filter(({ node }) => node === path).sort((a, b) => (a.name < b.name ? -1 : 1));
    const matched = candidates.find(({ node }) => node.path === path)?.drivers.map((driver) => driver.file);
    const drivers = matched?.length ? matched : [...new Set(clocks.flatMap((clock) => board.driverOf(clock) ?? []))];
    return { name: `${file.name}:${names[at]}`, board, path, drivers, clocks };
  });
}

export const hasRun = ({ board, path }: Provider): boolean =>
  !board.boot.failedProviders.some(({ node }) => node.path === path);
