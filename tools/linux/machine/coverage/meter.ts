/** Measures the C of every kernel that one run boots. Only the measured files are compiled for it. */
import { copyFileSync, existsSync, mkdirSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { InputError } from '../../../../framework/input/input-error.ts';
import { readText } from '../../../io/read-file.ts';
import type { Measurement } from '../../../run/coverage/measurement.ts';
import type { CoverageRequest } from '../../../run/coverage/request.ts';
import { readC } from '../../build/c-source.ts';
import { membersOf } from '../../build/kbuild-notes.ts';
import { appended, withCode } from '../../build/mirror.ts';
import type { BuiltKernel, KernelSpec } from '../../build/spec.ts';
import type { Folders } from '../../tree/folders.ts';
import type { PatchedTree } from '../../tree/patched-tree.ts';
import type { Scratch } from '../../tree/scratch.ts';
import { openScratch } from '../../tree/scratch.ts';
import type { TreeChanges } from '../../tree/tree-view.ts';
import { type Counts, gcovFor, readGcov } from './gcov.ts';
import { toIstanbul } from './istanbul.ts';
import { MeasuredFiles } from './measured-files.ts';

/** These run outside the kernel's own memory, where there are no counters. */
const UNMEASURABLE = /^arch\/.*(\/vdso\/|stub|\/clone\.c$)/;

export class GcovMeter {
  readonly files: MeasuredFiles;
  /** Only a report needs to know which clocks were exercised. */
  countsClocks = true;
  readonly #tree: string;
  readonly #changes: TreeChanges;
  readonly #clocks: Record<string, Record<string, boolean>> = {};
  readonly #gcov: string;
  readonly #data: Scratch;
  /** The folders that stand for the tree in the compiler's paths. */
  readonly #tops = new Set<string>();
  readonly #objects = new Set<string>();

  constructor(
    request: Pick<CoverageRequest, 'include' | 'exclude'>,
    { tree, buildDir, changes = new Map() }: Folders & Partial<PatchedTree>,
    makeOptions: readonly string[],
  ) {
    this.#tree = tree;
    this.#changes = changes;
    this.#gcov = gcovFor(makeOptions);
    this.files = new MeasuredFiles(request, tree, changes);
    this.#data = openScratch(buildDir);
  }

  static forFiles(paths: readonly string[], folders: Folders, makeOptions: readonly string[]): GcovMeter {
    const meter = new GcovMeter({ include: [], exclude: [] }, folders, makeOptions);
    meter.files.choose(paths);
    meter.countsClocks = false;
    return meter;
  }

  /** For each boot that is to count. */
  get env(): NodeJS.ProcessEnv {
    return { GCOV_PREFIX: this.#data.path };
  }

  /** The same kernel, with counters in the measured files and in `more` objects. */
  instrument(spec: KernelSpec, more: readonly string[] = []): KernelSpec {
    const sources = this.files.candidates
      .filter((file) => file.startsWith(`${this.#tree}/`) && file.endsWith('.c'))
      .map((file) => file.slice(this.#tree.length + 1))
      .filter(
        (file) => /^[\w/.,+-]+$/.test(file) && !UNMEASURABLE.test(file) && this.files.has(join(this.#tree, file)),
      );
    const objects = [...sources.map((file) => file.replace(/c$/, 'o')), ...more].sort();
    for (const object of objects) this.#objects.add(object);
    const additions = [
      ['scripts/Makefile.lib', `_c_flags += $(if $(filter $@,${objects.join(' ')}),--coverage)\n`],
      // The kernel and gcov's library each have a `mangle_path`. The kernel's wins, and the library never calls it.
      ['arch/um/Makefile', 'CFLAGS_vmlinux += --coverage -Wl,--allow-multiple-definition\n'],
    ] as const;
    const overlay = additions.reduce((all, [path, more]) => appended(all, this.#tree, path, more), spec.overlay);
    return {
      ...spec,
      overlay: withCode(overlay, this.#tree, 'kunit-ts-gcov', {
        'dump-counters.c': readC('machine/c/dump-counters.c'),
      }),
    };
  }

  /** Call it while the kernel's folder is locked. Notes that an earlier configuration left there are passed over. */
  addKernel(kernel: BuiltKernel): void {
    const members = ['vmlinux.a', 'lib/lib.a'].flatMap((archive) => membersOf(kernel, archive));
    const measured = members.filter((member) => this.#objects.has(member));
    this.addObjects(
      measured.map((member) => resolve(kernel.objects, member)),
      [kernel.mirror],
    );
  }

  /** For objects that were compiled with `--coverage` some other way, from the tree or from folders that stand for it. */
  addObjects(objects: readonly string[], tops: readonly string[] = []): void {
    for (const top of tops) this.#tops.add(top);
    for (const notes of objects.map((object) => object.replace(/o$/, 'gcno')).filter((file) => existsSync(file))) {
      // Where the kernel will put the object's counters.
      const copy = join(this.#data.path, notes);
      mkdirSync(dirname(copy), { recursive: true });
      copyFileSync(notes, copy);
    }
  }

  /** `driver` is a path in the tree. A clock is exercised if it was on any board. */
  addClock(driver: string, name: string, isExercised: boolean): void {
    if (!this.files.has(join(this.#tree, driver))) return;
    this.#clocks[driver] ??= {};
    this.#clocks[driver][name] ||= isExercised;
  }

  /** What has been written so far, by paths in the tree. */
  async countsByPath(): Promise<Map<string, Counts>> {
    const { files } = await this.#read();
    return new Map([...files].map(([file, counts]) => [relative(this.#tree, file), counts]));
  }

  async measurement(): Promise<Measurement> {
    const { version, files } = await this.#read();
    if (files.size === 0)
      throw new InputError(
        'coverage: none of the files to measure is in this kernel; name some with --coverage_include',
      );
    const patched = Object.fromEntries(
      [...this.#changes].flatMap(([path, bytes]) =>
        bytes && files.has(join(this.#tree, path)) ? [[join(this.#tree, path), bytes.toString()]] : [],
      ),
    );
    const map = Object.fromEntries(
      [...files].map(([path, counts]) => [path, toIstanbul(path, patched[path] ?? readText(path), counts)]),
    );
    const includes = this.files.includesMet(files);
    return { kind: 'istanbul', tool: `gcov ${version}`, map, patched, includes, clocks: this.#clocks };
  }

  close(): void {
    this.#data.remove();
  }

  #read(): ReturnType<typeof readGcov> {
    return readGcov([this.#data.path], this.#gcov, (path) => {
      const top = [...this.#tops].find((folder) => path.startsWith(`${folder}/`));
      const file = top ? join(this.#tree, path.slice(top.length)) : path;
      return this.files.has(file) ? file : undefined;
    });
  }
}
