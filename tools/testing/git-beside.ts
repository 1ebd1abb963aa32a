import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { CLEAN_ENV } from './front-door.ts';

/** A repository in `folder` for some files of a tree, which is only read. Commands need its `env`. */
export function gitBeside(tree: string, folder: string) {
  const env = { GIT_DIR: join(folder, 'repository'), GIT_WORK_TREE: tree };
  const git = (args: readonly string[], input = ''): string =>
    execFileSync('git', ['-c', 'user.name=t', '-c', 'user.email=t@example.org', ...args], {
      cwd: folder,
      input,
      encoding: 'utf8',
      env: { ...CLEAN_ENV, ...env },
    }).trim();
  git(['init', '-q']);

  function commit(file: string, text: string, message = 'A change'): void {
    const blob = git(['hash-object', '-w', '--stdin'], text);
    git(['update-index', '--add', '--cacheinfo', `100644,${blob},${file}`]);
    git(['commit', '-qm', message]);
  }

  return { env, git, commit };
}
