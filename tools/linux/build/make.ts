/** Has kbuild configure and compile a kernel: from its mirror, into its objects folder. */
import { appendFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../../framework/input/input-error.ts';
import { runInGroup } from '../process-group.ts';
import { configText } from './kernel-config.ts';
import { withProgress } from './progress.ts';
import type { BuildSite, KernelFolders, KernelSpec } from './spec.ts';
import { buildEnvironment } from './toolchain.ts';

const LINES_OF_A_FAILURE = 20;

/** The first error and what follows it, or else the end, without kbuild's account of its progress. */
function complaints(output: string): string {
  const lines = output.split('\n').filter((line) => line.trim() && !/^ {2}[A-Z]+ +\S/.test(line));
  const first = lines.findIndex((line) => /\berror\b/i.test(line));
  return (first < 0 ? lines.slice(-LINES_OF_A_FAILURE) : lines.slice(first, first + LINES_OF_A_FAILURE)).join('\n');
}

export class Kbuild {
  readonly #spec: KernelSpec;
  readonly #site: BuildSite;
  readonly #kernel: KernelFolders;
  readonly #lock: number;
  readonly #log: string;
  readonly #startedAt = Date.now();
  readonly #compiled: string[] = [];

  /** `lock` is the open file by which the caller holds the folder. */
  constructor(spec: KernelSpec, site: BuildSite, kernel: KernelFolders, lock: number) {
    [this.#spec, this.#site, this.#kernel, this.#lock] = [spec, site, kernel, lock];
    this.#log = join(kernel.folder, 'build.log');
    mkdirSync(kernel.objects, { recursive: true });
    writeFileSync(this.#log, '');
  }

  /** The time and the files so far. */
  get account(): string {
    const count = this.#compiled.length;
    return `${Math.round((Date.now() - this.#startedAt) / 1000)} s, compiling ${count} file${count === 1 ? '' : 's'}`;
  }

  async configure(): Promise<void> {
    const { base, wanted, bits } = this.#spec;
    const file = join(this.#kernel.objects, base === 'allnoconfig' ? 'wanted' : '.config');
    writeFileSync(file, configText(new Map([['CONFIG_64BIT', bits === 64 ? 'y' : 'n'], ...wanted])));
    await this.#make('configure', ...(base === 'allnoconfig' ? [`KCONFIG_ALLCONFIG=${file}`] : []), base);
  }

  async compile(): Promise<void> {
    await this.#make('build', 'linux');
  }

  async #make(stage: string, ...goals: string[]): Promise<void> {
    const { tree, jobs, makeOptions, signal } = this.#site;
    const { mirror, objects } = this.#kernel;
    let said = '';
    const output = (text: string): void => {
      said += text;
      this.#compiled.push(...(text.match(/(?<=^ {2}CC +)\S+$/gm) ?? []));
    };
    const arch = ['ARCH=um', ...(this.#spec.bits === 32 ? ['SUBARCH=i386'] : [])];
    const args = ['-f', join(mirror, 'Makefile'), ...arch, `-j${jobs}`, ...makeOptions, ...goals];
    const job = { command: 'make', args, cwd: objects, env: buildEnvironment(), output, holds: this.#lock, signal };
    const code = await withProgress(
      () => `building: ${this.account}  ${this.#compiled.at(-1) ?? ''}`.trim(),
      () => runInGroup(job),
    );
    appendFileSync(this.#log, said);
    signal.throwIfAborted();
    if (code === 0) return;
    throw new InputError(`the kernel failed to ${stage}; all that make said is in ${this.#log}\n${complaints(said)}`, {
      file: tree,
    });
  }
}
