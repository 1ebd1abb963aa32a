/** Asks a kernel which suites it holds, and keeps the answer until it is rebuilt. */

import { InputError } from '../../../framework/input/input-error.ts';
import type { BuiltKernel } from '../build/spec.ts';
import type { SourceSuite } from '../checks/source.ts';
import { consoleLines, explainCrash, type Origins } from '../machine/crash.ts';
import { Cached } from '../tree/cache.ts';
import { bootSuites, type SuitesKernel } from './boot-suites.ts';

export interface Listing {
  readonly identity: string;
  /** A case's `index` is its number among all the kernel's cases. */
  readonly suites: readonly SourceSuite[];
  readonly loopsPerJiffy: number;
}

interface Entry {
  readonly name: string;
  readonly index: number;
  readonly attributes: Record<string, string>;
}

const LINES_OF_A_FAILED_BOOT = 15;
const LEAST_SECONDS_TO_BOOT = 60;

function suitesIn(lines: readonly string[]): SourceSuite[] {
  const suites: (Entry & { cases: Entry[] })[] = [];
  let [latest, caseCount]: [Entry | undefined, number] = [undefined, 0];
  for (const line of lines) {
    const [, kind, name = ''] = /^kunit-ts: (suite|case) (.*)$/.exec(line) ?? [];
    const [, attribute, value = ''] = /^# (?:.*\.)?(\w+): (.*)$/.exec(line) ?? [];
    if (kind === 'suite') {
      suites.push({ name, index: suites.length, attributes: {}, cases: [] });
      latest = suites.at(-1);
    } else if (kind === 'case') {
      latest = { name, index: caseCount++, attributes: {} };
      suites.at(-1)?.cases.push(latest);
    } else if (attribute && latest) {
      latest.attributes[attribute] = value;
    }
  }
  return suites;
}

export async function listSuites(
  kernel: BuiltKernel,
  origins: Origins,
  machine: Omit<SuitesKernel, 'loopsPerJiffy'>,
  signal: AbortSignal,
): Promise<Listing> {
  const cached = new Cached<Listing>(machine.buildDir, 'suites', kernel.folder);
  const last = cached.find();
  if (last?.identity === kernel.identity) return last;

  const timeoutSeconds = machine.timeoutSeconds && Math.max(machine.timeoutSeconds, LEAST_SECONDS_TO_BOOT);
  // Measuring the delay loop takes longer than the rest of a boot, so it is done once.
  const once = { ...machine, timeoutSeconds, loopsPerJiffy: last?.loopsPerJiffy ?? 0 };
  const boot = await bootSuites(once, ['kunit_ts.list'], { signal });
  const lines = consoleLines(boot);
  if (!lines.includes('kunit-ts: end of list')) {
    const { log, stack } = explainCrash(lines, machine.image, origins);
    const said = [...log.slice(-LINES_OF_A_FAILED_BOOT), ...stack].join('\n');
    throw new InputError(`the kernel ${boot.stopped ?? 'ended'} before it came to its tests\n${said}`, {
      file: origins.tree,
    });
  }
  const loopsPerJiffy = Number(/BogoMIPS \(lpj=(\d+)\)/.exec(lines.join('\n'))?.[1] ?? 0);
  return cached.keep({ identity: kernel.identity, suites: suitesIn(lines), loopsPerJiffy });
}
