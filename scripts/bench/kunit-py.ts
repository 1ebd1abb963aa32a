/** kunit.py on the clk suites, which the workloads for a real tree are held against. Each of its runs is timed once for all. */
import { appendFileSync, cpSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { against, type Bench, kunitPy, ratio, row } from './bench.ts';
import { median } from './measure.ts';

export const CLK_SUITES = ['run', '--kunitconfig=drivers/clk'];

let edits = 0;

export class KunitPy {
  static #only: KunitPy | undefined;
  /** A copy of ordinary files, for both tools. On a tree of links, make is several times slower. */
  readonly tree: string;
  /** Its milliseconds from nothing, with nothing changed, and after an edit to `clk_test.c`. */
  readonly first: number;
  readonly unchanged: number;
  readonly edited: number;
  readonly #folder: string;

  private constructor({ tree, buildDir }: NonNullable<Bench['linux']>, rounds: number) {
    this.#folder = join(buildDir, 'beside-kunit-py');
    this.tree = join(this.#folder, 'tree');
    rmSync(this.#folder, { recursive: true, force: true });
    cpSync(tree, this.tree, { recursive: true, verbatimSymlinks: true, filter: (path) => basename(path) !== '.git' });
    const run = (): number => this.#kunitPy(CLK_SUITES);
    const runAfterEdit = (): number => {
      this.edit('drivers/clk/clk_test.c');
      return run();
    };
    this.first = run();
    this.unchanged = median(Array.from({ length: rounds }, run));
    this.edited = median(Array.from({ length: rounds }, runAfterEdit));
  }

  static on(linux: NonNullable<Bench['linux']>, rounds: number): KunitPy {
    KunitPy.#only ??= new KunitPy(linux, rounds);
    return KunitPy.#only;
  }

  /** It has nothing in it until a workload of this run builds there. */
  buildDir(name: string): string {
    return join(this.#folder, name);
  }

  /** Our flags for the same tree. */
  flagsFor(name: string): string[] {
    return [`--kernel=${this.tree}`, `--build_dir=${this.buildDir(name)}`];
  }

  #kunitPy(args: readonly string[]): number {
    return kunitPy(this.tree, [...args, `--build_dir=${this.buildDir('theirs')}`], this.tree);
  }

  readonly exec = (): number => this.#kunitPy(['exec']);

  /** Changes a C file's object, in a way that no earlier edit did. */
  edit(file: string): void {
    appendFileSync(join(this.tree, file), `static const int edit_${++edits} __used = ${edits};\n`);
  }
}

export function speedRow(work: string, goal: number, [us, them]: readonly [number, number]): void {
  row(work, `at least ${goal}x kunit.py's speed`, ratio(them, us), against(us, them));
}
