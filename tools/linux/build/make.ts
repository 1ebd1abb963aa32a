/** Has kbuild configure and compile a kernel: from its mirror, into its objects folder. */
import { appendFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { limitFunction } from 'p-limit';
import { InputError } from '../../../framework/input/input-error.ts';
import { tell } from '../../io/streams.ts';
import { configText } from './kernel-config.ts';
import { runInGroup } from './process-group.ts';
import { withProgress } from './progress.ts';
import type { Step } from './shortcut.ts';
import type { Build, KernelFolders, KernelSpec } from './spec.ts';
import { buildEnvironment } from './toolchain.ts';

const LINES_OF_A_FAILURE = 20;

/** The first error or else warning and what follows it, or else the end, without kbuild's account of its progress. */
function complaints(output: string): string {
  const lines = output.split('\n').filter((line) => line.trim() && !/^ {2}[A-Z]+ +\S/.test(line));
  const firstOf = (kind: RegExp): number => lines.findIndex((line) => kind.test(line));
  const first =
    [/\berror:|undefined reference|multiple definition|section mismatch in|\*\*\*/i, /\bwarning:/i]
      .map(firstOf)
      .find((at) => at >= 0) ?? -1;
  return (first < 0 ? lines.slice(-LINES_OF_A_FAILURE) : lines.slice(first, first + LINES_OF_A_FAILURE)).join('\n');
}

function withFlags(makeOptions: readonly string[], { compilerFlags }: KernelSpec): readonly string[] {
  if (!compilerFlags) return makeOptions;
  const isFlags = (option: string): boolean => /^KCFLAGS\+?=/.test(option);
  const given = makeOptions.filter(isFlags).map((option) => option.slice(option.indexOf('=') + 1));
  const flags = [...compilerFlags, ...(given.length > 0 ? given : [process.env.KCFLAGS ?? ''])];
  return [...makeOptions.filter((option) => !isFlags(option)), `KCFLAGS=${flags.join(' ').trim()}`];
}

const logOf = ({ folder }: KernelFolders): string => join(folder, 'build.log');

/** Those that the last build's errors name. One that has never compiled is in none of kbuild's notes. */
export function filesComplainedOf(kernel: KernelFolders): string[] {
  const log = existsSync(logOf(kernel)) ? readFileSync(logOf(kernel), 'utf8') : '';
  return (log.match(/(?<=^| from )(\.\.)?\/[^:\n]+(?=:\d)/gm) ?? []).map((path) =>
    resolve(kernel.objects, path).replace(`${kernel.mirror}/`, ''),
  );
}

export class Kbuild {
  readonly #build: Build;
  readonly #startedAt = Date.now();
  readonly #compiled: string[] = [];

  constructor(build: Build) {
    this.#build = build;
    mkdirSync(build.kernel.objects, { recursive: true });
    writeFileSync(logOf(build.kernel), '');
  }

  /** The time and the files so far. */
  get account(): string {
    const count = this.#compiled.length;
    return `${Math.round((Date.now() - this.#startedAt) / 1000)} s, compiling ${count} file${count === 1 ? '' : 's'}`;
  }

  async configure(): Promise<void> {
    const { base, wanted, bits } = this.#build.spec;
    const file = join(this.#build.kernel.objects, base === 'allnoconfig' ? 'wanted' : '.config');
    writeFileSync(file, configText(new Map([['CONFIG_64BIT', bits === 64 ? 'y' : 'n'], ...wanted])));
    await this.#make('configure', ...(base === 'allnoconfig' ? [`KCONFIG_ALLCONFIG=${file}`] : []), base);
  }

  compile(): Promise<void> {
    return this.#make('build', 'linux');
  }

  /** Runs commands that kbuild once ran, side by side, with the variables that make gave them. */
  async repeat(steps: readonly Step[], variables: NodeJS.ProcessEnv): Promise<void> {
    const run = limitFunction(
      ({ object, script }: Step) => {
        if (object) this.#compiled.push(object);
        return this.#run('build', ['sh', '-ec', script], variables);
      },
      { concurrency: this.#build.site.jobs },
    );
    const results = steps.map((step) => run(step));
    await this.#withProgress(() => Promise.allSettled(results));
    await Promise.all(results);
  }

  #withProgress<T>(work: () => Promise<T>): Promise<T> {
    return withProgress(() => `building: ${this.account}  ${this.#compiled.at(-1) ?? ''}`.trim(), work);
  }

  #make(stage: string, ...goals: string[]): Promise<void> {
    const { spec, site, kernel } = this.#build;
    const arch = ['ARCH=um', ...(spec.bits === 32 ? ['SUBARCH=i386'] : [])];
    const options = [...arch, `-j${site.jobs}`, ...withFlags(site.makeOptions, spec)];
    return this.#withProgress(() =>
      this.#run(stage, ['make', '-f', join(kernel.mirror, 'Makefile'), ...options, ...goals]),
    );
  }

  async #run(stage: string, words: readonly string[], variables: NodeJS.ProcessEnv = {}): Promise<void> {
    const { site, kernel, lock } = this.#build;
    const { tree, signal } = site;

    const output = (text: string): void => {
      this.#compiled.push(...(text.match(/(?<=^ {2}CC +)\S+$/gm) ?? []));
    };
    const env = { ...buildEnvironment(), ...variables };
    const { code, said } = await runInGroup({ words, cwd: kernel.objects, env, output, holds: lock, signal });
    appendFileSync(logOf(kernel), said);

    const tops = [`${kernel.objects}/../source/`, '../source/', `${kernel.mirror}/`];
    const excerpt = complaints(tops.reduce((text, top) => text.replaceAll(top, () => `${tree}/`), said));
    const account = `all that make said is in ${logOf(kernel)}\n${excerpt}`;
    if (code !== 0) throw new InputError(`the kernel failed to ${stage}; ${account}`, { file: tree });
    if (/:\d+: warning:/.test(excerpt)) tell(`the compiler gave warnings; ${account}`);
  }
}
