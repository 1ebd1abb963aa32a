import { spawn, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const BIN = join(ROOT, 'dist/kunit.cjs');

// What the machine that runs the tests has set must not change the command's output.
const { GITHUB_ACTIONS, GITHUB_STEP_SUMMARY, NO_COLOR, NODE_EXTRA_CA_CERTS, ...inherited } = process.env;
export const CLEAN_ENV = inherited;

/** A folder outside the checkout that holds `files`, and is removed when the test ends. */
export function scratch(files: Record<string, string | Uint8Array> = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'kunit-ts-')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export interface RunOptions {
  cwd?: string;
  input?: string | Uint8Array;
  env?: Record<string, string>;
  nodeFlags?: string[];
  timeout?: number;
}

/** Runs the real command to its end, by default in an empty folder. */
export function kunit(
  args: string[],
  { cwd = scratch(), input, env, nodeFlags = [], timeout = 100_000 }: RunOptions = {},
) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [...nodeFlags, BIN, ...args], {
    cwd,
    input,
    env: { ...CLEAN_ENV, ...env },
    encoding: 'utf8',
    maxBuffer: 1 << 30,
    timeout,
    killSignal: 'SIGKILL',
  });
  return { status, stdout, stderr };
}

/** Starts the real command, for a test that talks to it while it runs. */
export function startKunit(args: string[], { cwd = scratch(), env }: RunOptions = {}) {
  const child = spawn(process.execPath, [BIN, ...args], { cwd, env: { ...CLEAN_ENV, ...env } });
  onTestFinished(() => void child.kill('SIGKILL'));
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'] as const) {
    child[stream].setEncoding('utf8').on('data', (text) => {
      output[stream] += text;
    });
  }
  const ended = new Promise<number | null>((resolve) => child.on('close', resolve));
  return { child, output, ended };
}
