/** kunit.py on the clk suites, which the workloads for a real tree are held against. They share its build folder. */
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { LinuxCopy } from '../../tools/testing/linux-copy.ts';
import { against, type Bench, kunitPy, ratio, row } from './bench.ts';

export const CLK_SUITES = ['run', '--kunitconfig=drivers/clk'];

let edits = 0;

export class KunitPy {
  static #only: KunitPy | undefined;
  readonly tree: LinuxCopy;
  /** The milliseconds of its first run from nothing. */
  readonly first: number;
  readonly #folder: string;

  private constructor({ tree, buildDir }: NonNullable<Bench['linux']>) {
    this.#folder = join(buildDir, 'beside-kunit-py');
    this.tree = new LinuxCopy(tree, join(this.#folder, 'tree'));
    this.first = this.runFromNothing();
  }

  static on(linux: NonNullable<Bench['linux']>): KunitPy {
    KunitPy.#only ??= new KunitPy(linux);
    return KunitPy.#only;
  }

  /** Our flags for the same tree, with a build folder that has nothing in it. */
  flagsFor(name: string): string[] {
    return [`--kernel=${this.tree.path}`, `--build_dir=${this.emptyFolder(name)}`];
  }

  emptyFolder(name: string): string {
    rmSync(join(this.#folder, name), { recursive: true, force: true });
    return join(this.#folder, name);
  }

  #kunitPy(args: readonly string[]): number {
    return kunitPy(this.tree.path, [...args, `--build_dir=${join(this.#folder, 'theirs')}`], this.tree.path);
  }

  readonly run = (): number => this.#kunitPy(CLK_SUITES);
  readonly runFromNothing = (): number => {
    this.emptyFolder('theirs');
    return this.run();
  };
  readonly exec = (): number => this.#kunitPy(['exec']);

  /** Changes a C file's object, in a way that no earlier edit did. */
  edit(file: string): void {
    this.tree.edit(file, (text) => `${text}static const int edit __used = ${++edits};\n`);
  }

  readonly runAfterEdit = (): number => {
    this.edit('drivers/clk/clk_test.c');
    return this.run();
  };
}

export function speedRow(work: string, goal: number, [us, them]: readonly [number, number]): void {
  row(work, `at least ${goal}x kunit.py's speed`, ratio(them, us), against(us, them));
}
