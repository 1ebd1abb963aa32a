import { existsSync, realpathSync } from 'node:fs';
import { dirname, join, normalize, sep } from 'node:path';
import { didYouMean } from '../../../framework/input/did-you-mean.ts';
import { InputError } from '../../../framework/input/input-error.ts';
import { packageRoot } from '../../io/package-root.ts';
import { pathKind } from '../../io/path-kind.ts';
import { isUsersProject, kernelTreeAround } from '../surroundings.ts';
import { type Kbuild, listsObjectCode, listsSuites, readKbuild } from './kbuild.ts';

const KUNITCONFIG = '.kunitconfig';

/** The defaults: in a user's project, and anywhere else. */
export const projectConfig = (): string => join(packageRoot(), 'suites/configs/project.kunitconfig');
export const packageConfig = (): string => join(packageRoot(), KUNITCONFIG);

/** What `--kunitconfig` takes besides a path: our own names, and the paths that kunit.py users type. */
const BUILT_IN = new Map([
  ['clk', 'suites/configs/clk.kunitconfig'],
  ['drivers/clk', 'suites/configs/clk.kunitconfig'],
  ['conformance', 'suites/configs/conformance.kunitconfig'],
  ['kunit', 'suites/configs/kunit.kunitconfig'],
  ['lib/kunit', 'suites/configs/kunit.kunitconfig'],
]);

export const BUILT_IN_NAMES: readonly string[] = [...BUILT_IN.keys()];

/** A file of settings, and the user's folder whose Kconfig and Kbuild go with it. */
export interface Source {
  readonly file?: string;
  readonly folder?: string;
  /** The folder itself was given to `--kunitconfig`. */
  readonly named?: boolean;
  /** A folder to search for suites, whatever its Kbuild says. */
  readonly searched?: string;
}

function namedSource(path: string): Source {
  const kind = pathKind(path);
  if (kind === 'file') return { file: path, folder: dirname(path) };
  const file = join(path, KUNITCONFIG);
  if (path !== '' && existsSync(file)) return { file, folder: path, named: true };
  const name = normalize(path)
    .replaceAll(sep, '/')
    .replace(/\/(\.kunitconfig)?$/, '');
  const builtIn = BUILT_IN.get(name);
  if (builtIn) return { file: join(packageRoot(), builtIn) };
  if (kind === 'folder') throw new InputError(`this folder has no ${KUNITCONFIG}`, { file: path });
  const hint =
    didYouMean(name, BUILT_IN_NAMES) ||
    `; the built-in ones are ${BUILT_IN_NAMES.join(', ')}. For another subsystem's, name a Linux tree with --kernel TREE`;
  throw new InputError(`--kunitconfig: there is no file, folder or built-in config "${path}"${hint}`);
}

export function findSources(kunitconfigs: readonly string[], allTests: boolean, buildDir: string): Source[] {
  const everything = allTests ? [{ file: join(packageRoot(), 'suites/configs/all-tests.kunitconfig') }] : [];
  if (kunitconfigs.length > 0) return [...everything, ...kunitconfigs.map(namedSource)];
  const folder = existsSync(KUNITCONFIG) ? '.' : undefined;
  const file = [join(buildDir, KUNITCONFIG), KUNITCONFIG].find((path) => existsSync(path));
  if (!file && isUsersProject()) return [...everything, { file: projectConfig(), searched: '.' }];
  if (allTests) return [...everything, { folder }];
  return [{ file: file ?? packageConfig(), folder }];
}

/** What a folder adds to the configuration. */
export interface Project {
  readonly kconfigFile: string | undefined;
  readonly kbuild: Kbuild | undefined;
}

/** Nothing for our own folders, or for one whose Kconfig and Makefile describe a kernel's C code. */
export function readProject(folder: string): Project | undefined {
  const real = realpathSync(folder);
  if (real === realpathSync(packageRoot())) return undefined;
  const kbuild = readKbuild(folder);
  if (kbuild && !listsSuites(kbuild) && (listsObjectCode(kbuild) || kernelTreeAround(real))) return undefined;
  const kconfigFile = join(folder, 'Kconfig');
  return {
    kconfigFile: pathKind(kconfigFile) === 'file' ? kconfigFile : undefined,
    kbuild: kbuild?.lists.length ? kbuild : undefined,
  };
}
