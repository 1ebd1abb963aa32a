/** Other states of a tree, from its git repository. Git is told to write nothing there. */
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../../../framework/input/input-error.ts';
import type { Folders } from '../folders.ts';
import { type TreeChanges, TreeView } from '../tree-view.ts';
import type { Patch } from './read-patch.ts';

/** All that a build or a devicetree can read. */
const BUILT_FROM = /(\.([ch]|dtsi?)|(^|\/)(Makefile|Kconfig[\w.]*))$/;
const LONGEST_RANGE = 1000;

/** `wanted` is the revision or the range, for an error. */
function gitIn(tree: string, wanted: string) {
  return (args: readonly string[], input?: string, env?: NodeJS.ProcessEnv): Buffer => {
    const options = { input, maxBuffer: 2 ** 31, env: { ...process.env, ...env } };
    const run = spawnSync('git', ['--no-optional-locks', '-C', tree, ...args], options);
    if (run.status === 0) return run.stdout;
    const said = run.stderr
      ?.toString()
      .trim()
      .replace(/^fatal: /, '');
    const cause = run.error?.message ?? (said || 'there is no such revision');
    throw new InputError(`cannot compare it with "${wanted}": ${cause}`, { file: tree });
  };
}

type Git = ReturnType<typeof gitIn>;

const commitOf = (git: Git, revision: string): string =>
  git(['rev-parse', '--verify', '--quiet', '--end-of-options', `${revision}^{commit}`])
    .toString()
    .trim();

const pathsIn = (listing: Buffer): string[] => listing.toString().split('\0').filter(Boolean);

function contentsAt(git: Git, commit: string, paths: readonly string[]): TreeChanges {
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

/** What turns the tree's files, as they are on disk, into those of a commit. `more` count whatever their kind. */
function changesTo(git: Git, commit: string, tree: string, more: readonly string[] = []): TreeChanges {
  // Unlike `git diff`, this never refreshes the index. It also lists a file that was only touched.
  const listed = pathsIn(git(['diff-index', '--name-only', '--relative', '-z', commit, '--']));
  const all = contentsAt(git, commit, [...new Set([...listed.filter((path) => BUILT_FROM.test(path)), ...more])]);
  const differing = new Set(new TreeView(tree, all).filesUnlike(new TreeView(tree)));
  return new Map([...all].filter(([path]) => differing.has(path)));
}

export function changesToRevision(tree: string, revision: string): TreeChanges {
  const git = gitIn(tree, revision);
  return changesTo(git, commitOf(git, revision), tree);
}

/** The commits of `A..B` along its first parents, wherever the files on disk stand. */
export function readRange(tree: string, range: string): Patch {
  const git = gitIn(tree, range);
  const listed = git(['rev-list', '--reverse', '--first-parent', '--end-of-options', range, '--']);
  const commits = listed.toString().match(/\w+/g) ?? [];
  const [first] = commits;
  if (!first || commits.length > LONGEST_RANGE)
    throw new InputError(`"${range}" has ${first ? `more than ${LONGEST_RANGE} commits` : 'no commit'}`, {
      file: tree,
    });
  const touched = commits.flatMap((commit) =>
    pathsIn(git(['diff-tree', '-r', '--name-only', '--relative', '-z', `${commit}^`, commit])),
  );
  const series = commits.map((commit, at) => {
    const [subject = '', message = ''] = git(['show', '-s', '--format=%s%x00%b', commit]).toString().split('\0');
    const changes = changesTo(git, commit, tree, touched);
    return { number: at + 1, total: commits.length, subject, message, file: commit, changes };
  });
  const base = changesTo(git, commitOf(git, `${first}^`), tree, touched);
  return { base, series, changes: series.at(-1)?.changes ?? base, title: range };
}

const releaseIn = (makefile: string): string => `${makefile.match(/^(VERSION|PATCHLEVEL) *=.*/gm)}`;

/**
 * A revision of another release needs a kernel of its own, so its files are put in the build folder, once. Undefined
 * for one of the tree's own release.
 */
export function folderOfOtherRelease({ tree, buildDir }: Folders, revision: string): string | undefined {
  const git = gitIn(tree, revision);
  const commit = commitOf(git, revision);
  const makefile = contentsAt(git, commit, ['Makefile']).get('Makefile');
  if (!makefile || releaseIn(makefile.toString()) === releaseIn(new TreeView(tree).text('Makefile'))) return undefined;
  const folder = join(buildDir, `tree-${commit.slice(0, 12)}`);
  if (existsSync(folder)) return folder;
  mkdirSync(buildDir, { recursive: true });
  const draft = mkdtempSync(`${folder}-`);
  try {
    const env = { GIT_INDEX_FILE: join(draft, 'index') };
    git(['read-tree', commit], undefined, env);
    git(['checkout-index', '--all', `--prefix=${draft}/tree/`], undefined, env);
    renameSync(join(draft, 'tree', git(['rev-parse', '--show-prefix']).toString().trim()), folder);
  } finally {
    rmSync(draft, { recursive: true });
  }
  return folder;
}
