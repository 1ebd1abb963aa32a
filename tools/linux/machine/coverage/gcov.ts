/** Reads gcov's figures from folders of notes (`.gcno`) and counters (`.gcda`). */
import { execFile } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { InputError } from '../../../../framework/input/input-error.ts';
import { chosenTools } from '../../build/toolchain.ts';

/** One source file's figures, summed over every object that has code from it. */
export interface Counts {
  readonly lines: Map<number, number>;
  readonly functions: Map<string, { readonly first: number; readonly last: number; count: number }>;
  /** By line, how often each way out of it was taken. */
  readonly branches: Map<number, number[]>;
}

/** What we use of `gcov --json-format`. */
interface Report {
  readonly gcc_version: string;
  readonly current_working_directory?: string;
  readonly files: readonly {
    readonly file: string;
    readonly functions: readonly { name: string; start_line: number; end_line: number; execution_count: number }[];
    readonly lines: readonly { line_number: number; count: number; branches: readonly { count: number }[] }[];
  }[];
}

const NOTES_AT_A_TIME = 50;

/** The gcov that goes with the compiler: `gcov-12` for `gcc-12`. */
export function gcovFor(makeOptions: readonly string[]): string {
  const { compiler } = chosenTools(makeOptions);
  if (compiler.some((word) => basename(word).includes('clang')))
    throw new InputError("coverage of the kernel's C needs gcc: Clang's gcov gives no report that we can read");
  const gcc = compiler.find((word) => /gcc(-[\d.]+)?$/.test(word)) ?? 'gcc';
  const gcov = gcc.replace(/gcc(?=(-[\d.]+)?$)/, 'gcov');
  return dirname(gcov) === '.' || existsSync(gcov) ? gcov : basename(gcov);
}

async function reportsOn(notes: readonly string[], gcov: string): Promise<Report[]> {
  try {
    const args = ['--json-format', '--stdout', '--branch-probabilities', ...notes];
    const { stdout } = await promisify(execFile)(gcov, args, { maxBuffer: 1 << 29 });
    return stdout.split('\n').flatMap((line) => (line ? [JSON.parse(line)] : []));
  } catch (error) {
    const { code, stderr } = error as { code?: unknown; stderr?: string };
    const why = code === 'ENOENT' ? 'it is not on PATH' : (stderr?.trim().split('\n').at(-1) ?? String(error));
    throw new InputError(`${gcov} could not read the coverage: ${why}`);
  }
}

function add({ lines, functions, branches }: Counts, file: Report['files'][number]): void {
  for (const { name, start_line: first, end_line: last, execution_count: count } of file.functions) {
    const known = functions.get(name) ?? { first, last, count: 0 };
    known.count += count;
    functions.set(name, known);
  }
  // A macro that defines several functions puts its line in the report once for each.
  const ways = new Map<number, number[]>();
  for (const { line_number: line, count, branches: taken } of file.lines) {
    lines.set(line, (lines.get(line) ?? 0) + count);
    if (taken.length > 0) ways.set(line, [...(ways.get(line) ?? []), ...taken.map((way) => way.count)]);
  }
  for (const [line, counts] of ways) {
    const sums = branches.get(line) ?? [];
    for (const [way, count] of counts.entries()) sums[way] = (sums[way] ?? 0) + count;
    branches.set(line, sums);
  }
}

/** `nameOf` turns the path that the compiler saw into the one to report, or into nothing to leave the file out. */
export async function readGcov(
  folders: readonly string[],
  gcov: string,
  nameOf: (path: string) => string | undefined,
): Promise<{ version: string; files: Map<string, Counts> }> {
  const notes = folders.flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: 'utf8' })
      .filter((path) => path.endsWith('.gcno'))
      .map((path) => join(folder, path)),
  );
  const files = new Map<string, Counts>();
  let version = '';
  for (let start = 0; start < notes.length; start += NOTES_AT_A_TIME) {
    for (const report of await reportsOn(notes.slice(start, start + NOTES_AT_A_TIME), gcov)) {
      version = report.gcc_version;
      for (const file of report.files) {
        const name = nameOf(resolve(report.current_working_directory ?? '.', file.file));
        if (name === undefined) continue;
        const counts = files.get(name) ?? { lines: new Map(), functions: new Map(), branches: new Map() };
        files.set(name, counts);
        add(counts, file);
      }
    }
  }
  return { version, files };
}
