import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const BIN = fileURLToPath(new URL('../../dist/kunit.cjs', import.meta.url));

export function binOf(checkout: string): string {
  const bin = join(checkout, 'dist/kunit.cjs');
  if (!existsSync(bin)) throw new Error(`${checkout} has no dist/kunit.cjs: run npm ci there first`);
  return bin;
}

// NODE_EXTRA_CA_CERTS slows every start of node, which would flatter each ratio to `node -e 0`.
const { NODE_EXTRA_CA_CERTS, GITHUB_ACTIONS, ...inherited } = process.env;
// Python keeps its compiled files, as it would for a user, but not in the kernel's tree.
export const env = { ...inherited, PYTHONPYCACHEPREFIX: join(tmpdir(), 'kunit-bench-python') };

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)] ?? Number.NaN;
}

/** Runs a command that must end with an `allowed` code, with its output going to a pipe. */
export function timed(command: string, args: readonly string[], cwd?: string, allowed: readonly number[] = [0]) {
  const started = performance.now();
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, env, maxBuffer: 1 << 30 });
  const ms = performance.now() - started;
  if (!allowed.includes(status ?? -1))
    throw new Error(`${command} ${args.join(' ')} exited ${status}\n${stdout?.subarray(-2000)}${stderr}`);
  return { ms, stdout, stderr };
}

export const bareNode = (): number => timed(process.execPath, ['-e', '0']).ms;
export const kunit = (args: readonly string[], cwd: string): number => timed(process.execPath, [BIN, ...args], cwd).ms;

const REPORT_PEAK = `data:text/javascript,${encodeURIComponent(
  "import { writeSync } from 'node:fs'; process.on('exit', () => writeSync(2, ' peak=' + process.resourceUsage().maxRSS));",
)}`;

/** The same, with the process's peak resident memory. */
export function kunitWithPeak(args: readonly string[], cwd: string, allowed?: readonly number[]) {
  const { ms, stdout, stderr } = timed(process.execPath, ['--import', REPORT_PEAK, BIN, ...args], cwd, allowed);
  const [said = '', peak] = String(stderr).split(/ peak=(\d+)$/);
  return { ms, stdout: String(stdout), stderr: said, megabytes: (Number(peak) * 1024) / 1e6 };
}

/** Does the work once, and returns the milliseconds that it took. */
export type Contender = () => number | Promise<number>;

/** The median of each contender, run in turns so that a busy moment falls on all of them alike. */
export async function inTurns<All extends Contender[]>(rounds: number, ...contenders: All) {
  const entries = contenders.map((run) => ({ run, samples: [] as number[] }));
  for (let round = 0; round < rounds; round++) {
    for (const { run, samples } of entries) samples.push(await run());
  }
  return entries.map(({ samples }) => median(samples)) as { [Index in keyof All]: number };
}
