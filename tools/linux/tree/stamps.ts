/** Tells whether a file has changed, without trusting its time of modification to move forwards. */
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, type Stats, statSync } from 'node:fs';

/** A file as it was seen. The digest decides; the stamp spares reading a file that nobody has touched. */
export type Sighting = readonly [stamp: string, digest: string];

/** For a file that may have changed while it was being compiled. It matches no later sighting. */
export const UNSURE: Sighting = ['', ''];

export const ABSENT = 'absent';
/** The names that can alter a build merely by appearing in a folder. */
const BUILD_INPUT = /^(Makefile|Kbuild|Kconfig|localversion)|^[^.].*\.[chS]$/;

export function digestOf(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('base64url').slice(0, 22);
}

export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    // A loop of links, or a file where a folder was: kbuild cannot read it either.
    return undefined;
  }
}

const stampFrom = (stats: Stats | undefined): string =>
  stats ? `${stats.size} ${stats.mtimeMs} ${stats.ino} ${stats.ctimeMs}` : ABSENT;

export const stampOf = (path: string): string => stampFrom(statOf(path));

/** A folder's digest is the list of the names in it that can alter a build, each after a slash. */
export function sight(path: string, before?: Sighting): Sighting {
  const stats = statOf(path);
  const stamp = stampFrom(stats);
  if (stamp === before?.[0]) return before;
  if (stats?.isFile()) return [stamp, digestOf(readFileSync(path))];
  if (!stats?.isDirectory()) return [stamp, ABSENT];
  const names = readdirSync(path).filter((name) => BUILD_INPUT.test(name));
  return [stamp, `/${names.sort().join('/')}`];
}

/** The kernel stamps files by a clock that lags, and some file systems keep whole seconds, or every other one. */
export function touchedSince([stamp]: Sighting, timeMs: number): boolean {
  const changedAt = Number(stamp.split(' ')[3]);
  return changedAt + (changedAt % 1000 === 0 ? 2000 : 20) >= timeMs;
}
