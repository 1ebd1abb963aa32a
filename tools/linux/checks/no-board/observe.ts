/** What one case did on the kernel, read from the console of its boot and told in the scenario's terms. */
import type { ResultEvent, SourceLocation } from '../../../../kunit/events.ts';
import { LogReader } from '../../../results/logs/log-reader.ts';
import type { ExportedSuite } from '../../../scenario/export/export-suite.ts';
import { printStep } from '../../../scenario/language/print.ts';
import type { ScenarioCase, Step } from '../../../scenario/language/syntax.ts';
import type { Boot } from '../../machine/boot.ts';
import { markedStep } from './probe.ts';

/** A case as it was built into the kernel. */
export interface BuiltCase {
  readonly file: string;
  readonly scenarioCase: ScenarioCase;
  readonly suite: ExportedSuite;
  readonly nameInKernel: string;
}

export interface Failure {
  readonly location: SourceLocation;
  readonly text: readonly string[];
}

export interface Observed {
  /** `oopsed` is a crash that the case did not ask for. `unreached` is a boot that ended or hung before the case. */
  readonly ending: 'finished' | 'oopsed' | 'hung' | 'unreached';
  /** Absent if every check held. */
  readonly firstFailure: Failure | undefined;
  readonly log: readonly string[];
}

const LINES_OF_A_FAILED_BOOT = 15;
/** What KUnit says in a case is indented; the kernel's other messages are not. */
const CASE_INDENT = /^ {4}/;

function readConsole({ console }: Boot, nameInKernel: string) {
  const lines: string[] = [];
  let result: ResultEvent | undefined;
  const reader = new LogReader({
    file: "the kernel's console",
    echoAll: (line) => lines.push(line),
    emit(event) {
      if (event.type === 'result' && (event.name === nameInKernel || event.status === 'crashed')) result ??= event;
    },
  });
  reader.write(console);
  reader.end();
  return { lines, result };
}

/** Points KUnit's messages at the scenario in place of the C, and finds the first that is a failure. */
function retell(log: readonly string[], { file, scenarioCase, suite, nameInKernel }: BuiltCase) {
  const steps = new Map(scenarioCase.steps.map((step) => [step.line, step]));
  const failedAt = new RegExp(`^# ${nameInKernel}: (\\w+) FAILED at \\S+:(\\d+)$`);
  const told: string[] = [];
  const failures: { location: SourceLocation; text: string[] }[] = [];
  let step: Step | undefined;
  let inFailure = false;
  for (const text of log.map((line) => line.replace(CASE_INDENT, ''))) {
    const marked = markedStep(text);
    const [, kind, lineInC] = failedAt.exec(text) ?? [];
    if (marked !== undefined) {
      step = steps.get(marked);
      inFailure = false;
    } else if (kind) {
      const line = suite.lines[Number(lineInC) - 1]?.from ?? step?.line ?? scenarioCase.line ?? 1;
      const context = step ? [`Step${step.line === line ? '' : ` (line ${step.line})`}: ${printStep(step)}`] : [];
      told.push(`# ${scenarioCase.name}: ${kind} FAILED at ${file}:${line}`, ...context);
      failures.push({ location: { file, line }, text: context });
      inFailure = true;
    } else {
      told.push(text.replace(`# ${nameInKernel}`, () => `# ${scenarioCase.name}`));
      inFailure &&= /^(Expected|\s|the )/.test(text);
      if (inFailure) failures.at(-1)?.text.push(text);
    }
  }
  return { told, firstFailure: failures[0] };
}

export function observe(boot: Boot, built: BuiltCase): Observed {
  const { file, scenarioCase, nameInKernel } = built;
  const { lines, result } = readConsole(boot, nameInKernel);
  const { told, firstFailure } = retell(result?.log ?? [], built);
  const failureAt = (line: number | undefined, text: string): Failure => ({
    location: { file, line: line ?? 1 },
    text: [text],
  });
  if (result?.status === 'passed') return { ending: 'finished', firstFailure: undefined, log: told };
  if (result?.status === 'failed') {
    return {
      ending: 'finished',
      firstFailure: firstFailure ?? failureAt(scenarioCase.line, 'KUnit failed it'),
      log: told,
    };
  }

  const lastLine = lines.map(markedStep).findLast((line) => line !== undefined);
  const step = scenarioCase.steps.find(({ line }) => line === lastLine);
  if (step?.result === 'oops' && !boot.stopped)
    return { ending: 'finished', firstFailure, log: firstFailure ? told : [] };

  const what = boot.stopped ?? (step ? 'crashed' : 'ended');
  const text = `The kernel ${what} ${step ? `in this step: ${printStep(step)}` : 'before it ran the case'}`;
  const failure = failureAt((step ?? scenarioCase).line, text);
  return {
    ending: step ? (boot.stopped ? 'hung' : 'oopsed') : 'unreached',
    firstFailure: firstFailure ?? failure,
    log: [
      ...(step ? told : lines.slice(-LINES_OF_A_FAILED_BOOT)),
      `# ${scenarioCase.name}: at ${file}:${failure.location.line}`,
      text,
    ],
  };
}
