/** Has kbuild configure and compile the kernel: from a folder's `source`, into its `objects`. */
import { appendFileSync, existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../../framework/input/input-error.ts';
import { tell } from '../../io/streams.ts';
import { runInGroup } from '../process-group.ts';
import { checkConfig, type Options, wantedConfig } from './kernel-config.ts';
import { withProgress } from './progress.ts';

export interface MakeRequest {
  readonly tree: string;
  readonly jobs: number;
  readonly makeOptions: readonly string[];
  readonly additions: Options;
  readonly signal: AbortSignal;
}

type Make = (stage: string, ...goals: string[]) => Promise<void>;

const LINES_OF_A_FAILURE = 20;
/** Left over from the user's own kernel work, these would steer our build. */
const FOREIGN_VARIABLES = /^(KBUILD_|KCONFIG_|(GNU)?MAKEFLAGS$|MFLAGS$|MAKELEVEL$|CROSS_COMPILE$|SUBARCH$)/;

function environment(): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(([name]) => !FOREIGN_VARIABLES.test(name));
  // Python would keep its caches beside the tree's scripts.
  return { ...Object.fromEntries(inherited), LC_ALL: 'C', PYTHONDONTWRITEBYTECODE: '1' };
}

/** The first error and what follows it, or else the end, without kbuild's account of its progress. */
function complaints(output: string): string {
  const lines = output.split('\n').filter((line) => line.trim() && !/^ {2}[A-Z]+ +\S/.test(line));
  const first = lines.findIndex((line) => /\berror\b/i.test(line));
  return (first < 0 ? lines.slice(-LINES_OF_A_FAILURE) : lines.slice(first, first + LINES_OF_A_FAILURE)).join('\n');
}

async function configure({ makeOptions, additions }: MakeRequest, objects: string, make: Make): Promise<void> {
  const [config, wanted, granted] = [join(objects, '.config'), join(objects, 'wanted'), join(objects, 'granted')];
  // What Kconfig offers depends on the compiler, so the make options count as well.
  const wish = `# ${JSON.stringify(makeOptions)}\n${wantedConfig(additions)}`;
  if (existsSync(config) && existsSync(granted) && readFileSync(granted, 'utf8') === wish) return;
  rmSync(granted, { force: true });
  writeFileSync(wanted, wish);
  await make('configure', `KCONFIG_ALLCONFIG=${wanted}`, 'allnoconfig');
  checkConfig(readFileSync(config, 'utf8'), additions, config);
  renameSync(wanted, granted);
}

/** `lock` is the open file by which the caller holds the folder. */
export async function makeKernel(request: MakeRequest, folder: string, lock: number): Promise<void> {
  const { tree, jobs, makeOptions, signal } = request;
  const [objects, log] = [join(folder, 'objects'), join(folder, 'build.log')];
  const startedAt = Date.now();
  const compiled: string[] = [];
  const elapsed = (): string => `${Math.round((Date.now() - startedAt) / 1000)} s`;
  const files = (): string => `${compiled.length} file${compiled.length === 1 ? '' : 's'}`;

  const make: Make = async (stage, ...goals) => {
    let said = '';
    const output = (text: string): void => {
      said += text;
      compiled.push(...(text.match(/(?<=^ {2}CC +)\S+$/gm) ?? []));
    };
    const args = ['-f', join(folder, 'source/Makefile'), 'ARCH=um', `-j${jobs}`, ...makeOptions, ...goals];
    const code = await withProgress(
      () => `building: ${elapsed()}, ${files()}  ${compiled.at(-1) ?? ''}`.trim(),
      () => runInGroup({ command: 'make', args, cwd: objects, env: environment(), output, holds: lock, signal }),
    );
    appendFileSync(log, said);
    signal.throwIfAborted();
    if (code === 0) return;
    throw new InputError(`the kernel failed to ${stage}; all that make said is in ${log}\n${complaints(said)}`, {
      file: tree,
    });
  };

  const isFirst = !existsSync(join(objects, 'linux'));
  tell(`building ${tree} as user-mode Linux in ${folder}${isFirst ? '; the first build takes some minutes' : ''}`);
  mkdirSync(objects, { recursive: true });
  writeFileSync(log, '');
  await configure(request, objects, make);
  await make('build', 'linux');
  tell(`built in ${elapsed()}, compiling ${files()}`);
}
