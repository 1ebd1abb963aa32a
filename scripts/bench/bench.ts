/** What a file in workloads/ is given, and the kinds of row that it can print. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bareNode, type Contender, inTurns, kunitWithPeak, median, timed } from './measure.ts';

export interface Bench {
  /** An empty folder for this workload. */
  readonly cwd: string;
  readonly rounds: number;
  /** For work that takes seconds. */
  readonly fewRounds: number;
  readonly scenarios: string;
  /** With `--against`: another checkout of this project, already built. */
  readonly checkout?: string;
  /** With `--kernel`. A workload builds in a folder of its own inside `buildDir`. */
  readonly linux?: { readonly tree: string; readonly buildDir: string };
}

/** The default export of each file in workloads/. */
export type Workload = (bench: Bench) => void | Promise<void>;

export function row(work: string, goal: string, reached: string, medians: string): void {
  console.log(`| ${work} | ${goal} | ${reached} | ${medians} |`);
}

export const ratio = (a: number, b: number): string => `${(a / b).toFixed(1)}x`;
export const against = (a: number, b: number): string => `${Math.round(a)} ms against ${Math.round(b)} ms`;

export async function besideNode({ rounds }: Bench, work: string, goal: number, contender: Contender): Promise<void> {
  const [ours, node] = await inTurns(rounds, contender, bareNode);
  row(work, `at most ${goal}x \`node -e 0\``, ratio(ours, node), against(ours, node));
}

/** A suite at two sizes. It prints `work=MS` for the work alone, since start-up would flatter the ratio. */
export function scaling({ cwd, fewRounds }: Bench, work: string, source: (size: number) => string): void {
  const sample = (size: number) => {
    writeFileSync(join(cwd, 'big.ts'), source(size));
    const { stdout, megabytes } = kunitWithPeak(['run', 'big.ts', '--raw_output'], cwd);
    return { ms: Number(/work=([\d.]+)/.exec(stdout)?.[1]), megabytes };
  };
  const pairs = Array.from({ length: fewRounds }, () => ({ big: sample(100_000), small: sample(10_000) }));
  const medians = (figure: 'ms' | 'megabytes'): [number, number] => [
    median(pairs.map(({ big }) => big[figure])),
    median(pairs.map(({ small }) => small[figure])),
  ];
  const reached = `${ratio(...medians('ms'))} time, ${ratio(...medians('megabytes'))} memory`;
  row(work, 'at most 12x of 10,000', reached, against(...medians('ms')));
}

let python: string | undefined;

/** The milliseconds that a tree's kunit.py takes. */
export function kunitPy(tree: string, args: readonly string[], cwd: string): number {
  // The interpreter itself, since `python3` may be a version manager's slow wrapper.
  python ??= String(timed('python3', ['-c', 'import sys; print(sys.executable)']).stdout).trim();
  return timed(python, [join(tree, 'tools/testing/kunit/kunit.py'), ...args], cwd).ms;
}
