import { spawnSync } from 'node:child_process';
import { InputError } from '../../../../framework/input/input-error.ts';
import type { TreeChanges } from '../tree-view.ts';

/** All that a build or a devicetree can read. */
const BUILT_FROM = /(\.([ch]|dtsi?)|(^|\/)(Makefile|Kconfig[\w.]*))$/;

/** What turns the tree's files, as they are on disk, into those of a git revision. Git is told to write nothing. */
export function changesToRevision(tree: string, revision: string): TreeChanges {
  function git(args: readonly string[], input?: string): Buffer {
    const run = spawnSync('git', ['--no-optional-locks', '-C', tree, ...args], { input, maxBuffer: 2 ** 31 });
    if (run.status === 0) return run.stdout;
    const cause =
      run.error?.message ??
      (run.stderr
        .toString()
        .trim()
        .replace(/^fatal: /, '') ||
        'there is no such revision');
    throw new InputError(`cannot compare it with "${revision}": ${cause}`, { file: tree });
  }
  const commit = git(['rev-parse', '--verify', '--quiet', '--end-of-options', `${revision}^{commit}`])
    .toString()
    .trim();
  // Unlike `git diff`, this never refreshes the index. A file that was only touched is listed too, which does no harm.
  const listed = git(['diff-index', '--name-only', '--relative', '-z', commit, '--']).toString().split('\0');
  const paths = listed.filter((path) => BUILT_FROM.test(path));
  const contents = git(['cat-file', '--batch'], paths.map((path) => `${commit}:./${path}\n`).join(''));
  let at = 0;
  return new Map(
    paths.map((path) => {
      const start = contents.indexOf('\n', at) + 1;
      const [, size] = / blob (\d+)\n$/.exec(contents.toString('utf8', at, start)) ?? [];
      at = size === undefined ? start : start + Number(size) + 1;
      return [path, size === undefined ? null : contents.subarray(start, at - 1)];
    }),
  );
}
