/** A suite file that Node or tsx was started with runs its suites, and prints KTAP. */
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isMainThread } from 'node:worker_threads';
import { exportedSuites, moduleName, suitesLeftOut } from '../define-suite.ts';
import type { Environment } from '../environment.ts';
import type { EngineInfo, RunEvent } from '../events.ts';
import { captureOutput, linger } from '../executor/strays.ts';
import { isBad } from '../ktap/tally.ts';
import { KtapWriter } from '../ktap/writer.ts';
import { displayPath } from '../source/original.ts';
import type { KunitSuite } from '../suite.ts';
import { planWhole, runHere } from './run-here.ts';

const TIMEOUT_SECONDS = 300;
const [FAILED, UNUSABLE] = [1, 2];
const NAMED_AS_TEST = /[._-](?:test|spec|kunit)\.\w+$/;
/** With these, the first argument is not the program, or not under the name by which it was loaded. */
const NO_ENTRY_FILE = /^(?:-e|-p|-pe|--eval|--print|--preserve-symlinks-main)(?:=|$)/;

/** The file that the process was started with, unless that is an installed tool such as another test runner. */
function entryFile(): string | undefined {
  const [, given] = process.argv;
  const flags = [...process.execArgv, ...(process.env.NODE_OPTIONS?.split(' ') ?? [])];
  if (!isMainThread || !given || flags.some((flag) => NO_ENTRY_FILE.test(flag))) return undefined;
  try {
    const file = createRequire(resolve(given)).resolve(resolve(given));
    return /[\\/]node_modules[\\/]/.test(file) ? undefined : file;
  } catch {
    return undefined;
  }
}

/** Waits until the entry has run to its end. It is loaded already, so nothing runs twice. */
async function exportsOf(file: string): Promise<object> {
  await new Promise(setImmediate);
  const { main } = createRequire(file);
  if (main) return { whole: main.exports, ...main.exports };
  // If it throws, Node reports that and fails.
  return import(pathToFileURL(file).href).catch(() => ({}));
}

async function runAsProgram(
  suites: readonly KunitSuite[],
  file: string,
  engine: EngineInfo,
  environment: Environment,
): Promise<void> {
  const [out, err] = [process.stdout.write.bind(process.stdout), process.stderr.write.bind(process.stderr)];
  const remark = (text: string): void => void err(`kunit: ${text}\n`);
  const writer = new KtapWriter((text) => out(text));
  let failed = false;
  let finished = false;
  function event(next: RunEvent): void {
    failed ||= next.type === 'error' || ('status' in next && isBad(next.status));
    writer.accept(next);
  }
  process.on('exit', () => {
    if (failed || !finished) process.exitCode = FAILED;
  });
  // With nobody left to read, as after `| head`, reporting that as a stray error would only raise it again.
  process.stdout.on('error', process.exit.bind(process, FAILED));
  const plan = suites.map((suite) => planWhole(suite, moduleName(file)));
  captureOutput({ output: remark });
  event({ type: 'engine', engine });
  event({ type: 'plan', count: plan.length });
  await runHere(plan, { environment, timeoutSeconds: TIMEOUT_SECONDS, event, remark, linger });
  writer.finish();
  finished = true;
  // What the tests left running must not hold the process open.
  out('', () => setTimeout(() => process.exit()).unref());
}

/** Does nothing in a program that only imports suites, or uses the harness in some other way. */
export async function runEntrySuites(engine: EngineInfo, createEnvironment: () => Environment): Promise<void> {
  const file = entryFile();
  if (!file) return;
  const suites = exportedSuites(await exportsOf(file));
  const forgotten = suitesLeftOut(suites).find(({ site }) => site?.path === file);
  if (forgotten && (suites.length > 0 || NAMED_AS_TEST.test(file))) {
    const place = `${displayPath(file)}:${forgotten.site?.line}`;
    process.stderr.write(`kunit: ${place}: suite "${forgotten.name}" is not exported, so it would never run\n`);
    process.exitCode = UNUSABLE;
  } else if (suites.length > 0) {
    await runAsProgram(suites, file, engine, createEnvironment());
  }
}
