/** Holds what a board did against the checks of a case. */
import { EOPNOTSUPP } from '../../../../framework/kernel/errno.ts';
import { printHex } from '../../../scenario/language/numbers.ts';
import { COMPARISONS } from '../../../scenario/play/judge.ts';
import { describeDeath, describeWarning, placeOf } from '../../agent/places.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import { clockCalled } from './commands.ts';
import { type Observation, type Observed, observe } from './observe.ts';
import { printBoardResult, printBoardStep, printCheckValue } from './print.ts';
import { BOARD_STEPS } from './steps.ts';
import type { BoardStep, Check } from './syntax.ts';

export interface Mismatch {
  readonly line: number | undefined;
  readonly step: BoardStep;
  /** A line each. */
  readonly text: readonly string[];
  /** The kernel did not get through the step, and the case did not ask for that. */
  readonly death?: 'crash' | 'hang' | 'absent';
}

const differs = (what: string, wanted: string, got: string): string[] => [
  `in ${what}:`,
  `  wanted ${wanted}`,
  `  got    ${got}`,
];

const SUBJECTS = {
  writes: 'the registers written',
  waits: 'what it waits for',
  events: 'the events',
  faults: 'the faults',
};

function judgeCheck(wanted: Check, found: Check): string[] | undefined {
  if (wanted.kind === 'expect' && found.kind === 'expect') {
    const isWrong = (_: unknown, at: number): boolean => {
      const [one, value] = [wanted.fields[at], found.fields[at]?.value];
      return !one || value === undefined || value === 'unknown' || !COMPARISONS[one.comparison](value, one.value);
    };
    const [want = '', got = ''] = [wanted, found].map((check) =>
      printCheckValue({ ...check, fields: check.fields.filter(isWrong) }),
    );
    return wanted.fields.some(isWrong) ? differs(`the state of ${wanted.clock}`, want, got) : undefined;
  }
  const [want, got] = [printCheckValue(wanted), printCheckValue(found)];
  if (want === got || wanted.kind === 'expect') return undefined;
  return differs(
    wanted.kind === 'writes_to' ? `what is written to ${printHex(wanted.address)}` : SUBJECTS[wanted.kind],
    want,
    got,
  );
}

/** A warning or a division by zero fails a step that does not list it. */
function unaskedFaults({ symbols }: RunningBoard, { step, outcome }: Observation): string[] {
  const has = (kind: Check['kind']): boolean => step.checks.some((check) => check.kind === kind);
  if (has('faults')) return [];
  return [
    ...(has('events') ? [] : outcome.warnings.slice(0, 1).map((warning) => `it ${describeWarning(symbols, warning)}`)),
    ...outcome.divisions.slice(0, 1).map((stack) => `it divides by zero${placeOf(symbols, stack)}`),
  ];
}

/** A slip that would leave a step doing nothing, or a check holding whatever the driver does. */
function slipsIn(board: RunningBoard, { step, result }: Observation): Mismatch[] {
  const lacksOp = step.verb === 'op' && step.result === undefined && result === -EOPNOTSUPP;
  const checks = step.checks.flatMap((check) =>
    (check.kind === 'expect' ? check.fields : []).flatMap(({ field, comparison, value }) =>
      comparison === '!=' && field.endsWith('parent') && value !== 'none' && !clockCalled(board, String(value))
        ? [{ line: check.line, step, text: [`${board.kernel.board.name} has no clock "${value}"`] }]
        : [],
    ),
  );
  return lacksOp ? [{ line: step.line, step, text: [`its driver has no ${step.args[1]} op`] }, ...checks] : checks;
}

export function judgeObservation(board: RunningBoard, observation: Observation): Mismatch[] {
  const { step, result, outcome, found } = observation;
  const at = (line: number | undefined, text: readonly string[] | undefined): Mismatch[] =>
    text?.length ? [{ line, step, text }] : [];
  if (outcome.death) {
    const { kind } = outcome.death;
    if (kind === 'crash' && step.result === 'oops') return [];
    return [{ line: step.line, step, text: [`it ${describeDeath(board.symbols, outcome.death)}`], death: kind }];
  }
  const wanted = step.result ?? (step.verb !== 'start' && BOARD_STEPS[step.verb].mustSucceed ? 0 : result);
  const cause =
    step.verb === 'probe' && board.boot.failedProviders.find(({ node }) => node.path === step.args[0])?.cause;
  const got = `${printBoardResult(step, result)}${cause ? ` (${cause})` : ''}`;
  return [
    ...at(step.line, wanted === result ? undefined : differs('the result', printBoardResult(step, wanted), got)),
    ...at(step.line, unaskedFaults(board, observation)),
    ...slipsIn(board, observation),
    ...step.checks.flatMap((check, index) => (found[index] ? at(check.line, judgeCheck(check, found[index])) : [])),
  ];
}

export function judgeObserved(board: RunningBoard, { observations, stop }: Observed): Mismatch[] {
  const last = stop ? [{ line: stop.line, step: stop.step, text: stop.reason.split('\n') }] : [];
  return [...observations.flatMap((observation) => judgeObservation(board, observation)), ...last];
}

export async function checkSteps(board: RunningBoard, steps: readonly BoardStep[]): Promise<Mismatch[]> {
  return judgeObserved(board, await observe(board, steps));
}

export function describeMismatch({ step, text }: Mismatch): string[] {
  return [step.verb === 'start' ? 'At the start,' : `Step: ${printBoardStep(step)}`, ...text];
}
