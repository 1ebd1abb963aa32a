// npm run test:linux -- [VITEST ARGUMENTS]
// Runs the *.linux.test.ts files on the tree in LINUX, or else on Debian's, which it fetches once.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { CACHE } from '../tools/testing/cache.ts';

const SOURCE = 'linux-source-6.12';
// qemu-user runs the 32-bit kernel on a machine that will not.
const PACKAGES = [SOURCE, 'build-essential', 'gcc-multilib', 'qemu-user', 'flex', 'bison', 'bc', 'python3', 'xz-utils'];
const root = fileURLToPath(new URL('..', import.meta.url));

function run(...[program, ...args]: [string, ...string[]]): void {
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  const { status, error } = spawnSync(program, args, { stdio: 'inherit', env });
  if (status === 0) return;
  console.error(`${[program, ...args].join(' ')} failed${error ? `: ${error.message}` : ''}`);
  console.error('To test without fetching anything, set LINUX to an unpacked tree of Linux 6.12.');
  process.exit(2);
}

function isInstalled(name: string): boolean {
  return spawnSync('dpkg-query', ['--status', name], { encoding: 'utf8' }).stdout?.includes(' ok installed\n') ?? false;
}

function install(packages: readonly string[]): void {
  const apt: [string, ...string[]] = process.getuid?.() === 0 ? ['apt-get'] : ['sudo', 'apt-get'];
  console.error(`LINUX is not set, so ${apt.join(' ')} will now install ${packages.join(', ')}.`);
  run(...apt, 'update', '-qq');
  run(...apt, 'install', '-y', '-qq', '--no-install-recommends', ...packages);
}

function debianTree(): string {
  const tree = join(CACHE, SOURCE);
  const missing = PACKAGES.filter((name) => !isInstalled(name));
  if (missing.length > 0) install(missing);
  if (existsSync(tree)) return tree;

  console.error(`Unpacking Debian's ${SOURCE} in ${dirname(tree)}, which takes 1.6 GB.`);
  // An interrupted run must not leave half a tree under the final name.
  const draft = `${tree}.partial`;
  rmSync(draft, { recursive: true, force: true });
  mkdirSync(draft, { recursive: true });
  run('tar', '-xf', `/usr/src/${SOURCE}.tar.xz`, '-C', draft, '--strip-components=1');
  renameSync(draft, tree);
  return tree;
}

// npm starts scripts at the package's root, and the user's paths count from where they typed the command.
const given = (path: string): string => resolve(process.env.INIT_CWD ?? '.', path);
const { LINUX, BUILD_DIR } = process.env;
const env = { ...process.env, LINUX: LINUX ? given(LINUX) : debianTree(), BUILD_DIR: BUILD_DIR && given(BUILD_DIR) };
const vitest = [join(root, 'node_modules/vitest/vitest.mjs'), 'run', '--config=vitest.linux.config.ts'];
const { status } = spawnSync(process.execPath, [...vitest, ...process.argv.slice(2)], {
  cwd: root,
  env,
  stdio: 'inherit',
});
process.exitCode = status ?? 1;
