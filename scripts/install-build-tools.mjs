// @ts-check
// The first step of `prepare`. It is JavaScript because it runs before tsx is there.
//
// To build a package from git, npm runs `npm install` in a temporary clone. In a global install that inner npm is
// global too: it installs none of the build's tools, and puts a link to the clone where the package is to go.
// This makes up for both, with npm's documented commands and settings alone, and does nothing in any other install.
import { execSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, realpathSync, unlinkSync } from 'node:fs';
import { join, sep } from 'node:path';

const { npm_config_global, npm_config_location, npm_config_cache } = process.env;
const here = realpathSync('.');

/** The package's global folder, if it is a link to a clone that npm is about to delete. */
function doomedLink() {
  if (!npm_config_cache || !existsSync(npm_config_cache)) return undefined;
  if (!here.startsWith(realpathSync(npm_config_cache) + sep)) return undefined;
  const folder = join(execSync('npm root --global', { encoding: 'utf8' }).trim(), 'kunit-ts');
  return existsSync(folder) && realpathSync(folder) === here ? folder : undefined;
}

/** @param {string} folder */
function copyDependenciesTo(folder) {
  /** @type {{ packages: Record<string, { dev?: boolean }> }} */
  const { packages } = JSON.parse(readFileSync('package-lock.json', 'utf8'));
  for (const [path, { dev }] of Object.entries(packages)) {
    if (path && !dev && existsSync(path)) cpSync(path, join(folder, path), { recursive: true, verbatimSymlinks: true });
  }
}

if ((npm_config_global === 'true' || npm_config_location === 'global') && !existsSync('node_modules/tsx')) {
  const folder = doomedLink();
  if (folder) {
    unlinkSync(folder);
    mkdirSync(folder, { recursive: true });
  }
  execSync('npm ci --global=false --location=project --prefix=. --include=dev --ignore-scripts', { stdio: 'inherit' });
  // Those that the outer npm had unpacked went with the folder that the link replaced.
  if (folder) copyDependenciesTo(folder);
}
