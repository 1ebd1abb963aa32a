/**
 * In a checkout of kunit-ts, the framework and its suites are themselves the code under test, so a run must never
 * use a bundle that is older than they are. An installed copy has no build script, and none of this applies.
 */
import { existsSync, readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { InputError } from '../../framework/input/input-error.ts';
import { packageRoot } from '../io/package-root.ts';

/** Written by the build: each source file's time of change and SHA-256. */
type Stamps = Record<string, readonly [modifiedMs: number, hash: string]>;

const buildScript = (): string => join(packageRoot(), 'scripts/build.ts');
// Rarely needed, and slow enough to load that every run would notice.
const load = createRequire(import.meta.url);

function stamps(): [path: string, stamp: Stamps[string]][] {
  if (!existsSync(buildScript())) return [];
  const root = packageRoot();
  const stored = JSON.parse(readFileSync(join(root, 'dist/sources.json'), 'utf8')) as Stamps;
  return Object.entries(stored).map(([path, stamp]) => [`${root}/${path}`, stamp]);
}

export function checkoutSources(): string[] {
  return stamps().map(([path]) => path);
}

function hasChanged([path, [modifiedMs, hash]]: [string, Stamps[string]]): boolean {
  const now = statSync(path, { throwIfNoEntry: false });
  if (!now) return true;
  if (now.mtimeMs === modifiedMs) return false;
  const { createHash } = load('node:crypto') as typeof import('node:crypto');
  return createHash('sha256').update(readFileSync(path)).digest('hex') !== hash;
}

/** Returns whether it built. */
export function rebuildIfStale(): boolean {
  if (!stamps().some(hasChanged)) return false;
  const { spawnSync } = load('node:child_process') as typeof import('node:child_process');
  const { status } = spawnSync(process.execPath, ['--import=tsx', buildScript()], {
    cwd: packageRoot(),
    stdio: ['ignore', 2, 2],
  });
  if (status !== 0) throw new InputError('its source has changed and does not build', { file: packageRoot() });
  return true;
}
