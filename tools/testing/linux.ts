/** For the `*.linux.test.ts` files, which `npm run test:linux` runs two at a time in one build folder. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CACHE } from './cache.ts';
import { kunit, type RunOptions } from './front-door.ts';

if (!process.env.LINUX) throw new Error('LINUX is not set: run these tests with `npm run test:linux`');

/** The kernel tree. Tests only read it. */
export const LINUX: string = process.env.LINUX;

const makefile = readFileSync(join(LINUX, 'Makefile'), 'utf8');
const [version = 0, patchLevel = 0] = (makefile.match(/(?<=^(VERSION|PATCHLEVEL) = )\d+/gm) ?? []).map(Number);

/** For what a test must expect of a later release than 6.12. The tests have been run on 6.12, 6.18 and 7.1. */
export const isSince = (major: number, minor: number): boolean =>
  version > major || (version === major && patchLevel >= minor);

/** Shared by the tests and kept between runs, since a build from scratch takes minutes. */
export const BUILD_DIR = process.env.BUILD_DIR || join(CACHE, 'linux-build');

/** Whether to run the few tests that each need a kernel of their own, which adds minutes for every one. */
export const BUILDS_EVERY_KERNEL = Boolean(process.env.TEST_EVERY_KERNEL);

/** Long enough for a first build on a slow machine. */
const TIMEOUT_MS = 30 * 60_000;

/** Runs the real command with `--kernel` and `--build_dir`. A test may name an edited tree, or a folder of its own. */
export function kunitOnLinux(
  args: string[],
  { tree = LINUX, buildDir = BUILD_DIR, ...options }: RunOptions & { tree?: string; buildDir?: string } = {},
) {
  return kunit([...args, `--kernel=${tree}`, `--build_dir=${buildDir}`], { timeout: TIMEOUT_MS, ...options });
}
