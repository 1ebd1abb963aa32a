/** What a change to the framework does to the cases that were recorded on Linux, the known faults among them. */
import { join } from 'node:path';
import { counted } from '../../../../framework/input/counted.ts';
import { InputError } from '../../../../framework/input/input-error.ts';
import type { ResultEvent } from '../../../../kunit/events.ts';
import { BUILT_IN_SCENARIOS } from '../../../../suites/scenario-catalog.ts';
import { inert } from '../../../io/inert.ts';
import { packageRoot } from '../../../io/package-root.ts';
import { readText } from '../../../io/read-file.ts';
import { walkFolder } from '../../../io/walk-folder.ts';
import { suiteName } from '../../../scenario/play/suite.ts';
import type { BoardLab } from '../../board/open-board.ts';
import { Kernels } from '../scenario/kernels.ts';
import { runCase } from '../scenario/run-case.ts';
import type { Labs } from './compare-board.ts';
import { someOf } from './report.ts';

export interface ChangedCase {
  /** Such as `muxes.case_12`. */
  readonly name: string;
  readonly isKnownFault: boolean;
  /** `as recorded`, or where it parts from the recording. */
  readonly before: string;
  readonly after: string;
}

export interface RecordedComparison {
  readonly count: number;
  readonly changed: readonly ChangedCase[];
}

const AS_RECORDED = 'as recorded';

function describe({ status, location, log }: ResultEvent): string {
  if (status === 'passed' || status === 'skipped') return AS_RECORDED;
  const step = log.find((line) => line.startsWith('Step'))?.replace(/^Step[^:]*: /, '');
  return `${status === 'crashed' ? 'crashes' : 'differs'} at line ${location?.line}${step ? `, ${step}` : ''}`;
}

function runRecorded(lab: BoardLab): Promise<Map<string, string>> {
  const paths = Object.values(BUILT_IN_SCENARIOS).flatMap((folder) => walkFolder(join(packageRoot(), folder)).files);
  return new Kernels(lab).during(async (kernels) => {
    const results = new Map<string, string>();
    for (const file of paths.filter((path) => path.endsWith('.clk'))) {
      const scenario = kernels.parse(file, readText(file));
      for (const one of scenario.cases) {
        const { result } = await runCase(kernels, { file, scenario, one });
        results.set(`${suiteName(file)}.${one.name}`, describe(result));
      }
    }
    return results;
  });
}

export async function compareRecorded(labs: Labs): Promise<RecordedComparison> {
  const [old, now] = [await runRecorded(labs.before), await runRecorded(labs.after)];
  // Cases that never ran would be the same on both sides.
  if (![...old.values(), ...now.values()].includes(AS_RECORDED))
    throw new InputError('no recorded case runs as recorded, with the patch or without; --no-recorded leaves them out');
  const changed = [...now].flatMap(([name, after]) => {
    const before = old.get(name) ?? '';
    return before === after ? [] : [{ name, isKnownFault: /-faults\./.test(name), before, after }];
  });
  return { count: now.size, changed };
}

export function recordedReport({ count, changed }: RecordedComparison, all: boolean): string[] {
  const [faults, others] = [true, false].map((wanted) => changed.filter(({ isKnownFault }) => isKnownFault === wanted));
  const tell = ({ name, before, after }: ChangedCase): string => `${name}: ${before} -> ${after}`;
  const lines = [
    ...(faults ?? []).map((one) => `known fault ${tell(one)}`),
    ...(others ?? []).slice(0, all ? undefined : 3).map(tell),
    ...(!all && others && others.length > 3
      ? [
          `and ${someOf(
            others.slice(3).map(({ name }) => name),
            false,
          )}`,
        ]
      : []),
  ];
  const title = `Of the ${counted(count, 'case')} recorded on Linux 6.12, ${changed.length || 'none'} change${changed.length > 1 ? '' : 's'}`;
  return [`${title}${lines.length > 0 ? ':' : '.'}`, ...lines.map((line) => `  ${line}`)].map(inert);
}
