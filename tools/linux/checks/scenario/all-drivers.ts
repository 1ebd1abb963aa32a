/**
 * A case gets the drivers of chips on a bus, and of firmware, only if it has to do with one. Any other keeps their
 * stand-ins, so that its rates, names and events do not change when one more such driver comes to run.
 */
import { isOffMemory } from '../../../../suites/board/addresses.ts';
import { expectsOf } from '../../../scenario/language/checks.ts';
import { STEPS } from '../../../scenario/language/steps.ts';
import type { Check, SetupLine, Step } from '../../../scenario/language/syntax.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import { clockCalled } from './clocks.ts';

function argumentsOf(step: Step, ...kinds: string[]): unknown[] {
  if (step.verb === 'clock') return [];
  return step.args.filter((_, at) => kinds.includes(STEPS[step.verb].parameters[at] ?? ''));
}

function addressesIn(check: Check): number[] {
  if (check.kind === 'writes_to') return [check.address];
  return check.kind === 'writes' || check.kind === 'waits' ? check.list.map(({ address }) => address) : [];
}

/** A call that is to fail during the boot may be any driver's. */
const ASKING: readonly (SetupLine | Check)['kind'][] = ['all_drivers', 'sends', 'failing_call'];

/** As far as its text tells. */
export function asksForAllDrivers(setup: readonly SetupLine[], steps: readonly Step[]): boolean {
  const checks = steps.flatMap((step) => step.checks ?? []);
  const addresses = [
    ...setup.flatMap((line) => ('address' in line ? line.address : [])),
    ...steps.flatMap((step) => argumentsOf(step, 'ADDRESS').map(Number)),
    ...checks.flatMap(addressesIn),
  ];
  return [...setup, ...checks].some(({ kind }) => ASKING.includes(kind)) || addresses.some(isOffMemory);
}

/** The words that stand for a clock: as a subject, or as the answer that is wanted. */
function clocksIn(steps: readonly Step[]): { subjects: string[]; answers: string[] } {
  const handles = steps.flatMap((step) => argumentsOf(step, 'NEW_HANDLE'));
  const expects = steps.flatMap(expectsOf);
  const subjects = [
    ...steps.flatMap((step) => argumentsOf(step, 'CLOCK', 'HANDLE')),
    ...expects.map(({ clock }) => clock),
  ];
  const answers = [
    ...steps.map(({ verb, result }) => verb !== 'clock' && ['name', 'clock'].includes(STEPS[verb].returns) && result),
    ...expects.flatMap(({ fields }) => fields.map(({ field, value }) => /parent|inputs/.test(field) && value)),
  ].flatMap((value) => (typeof value === 'string' ? value.split(',') : []));
  return {
    subjects: subjects.filter((word) => !handles.includes(word)).map(String),
    answers: answers.filter((word) => !/^(none|oops)$|^[?-]/.test(word)),
  };
}

/** `board` has stand-ins for them all. The steps name a clock that it lacks, or the node or an output of one of them. */
export function namesChipOrFirmware(board: RunningBoard, steps: readonly Step[]): boolean {
  const { unlinked } = board.kernel;
  if (unlinked.length === 0) return false;
  const { subjects, answers } = clocksIn(steps);
  const outputs = unlinked.flatMap((node) => node.strings('clock-output-names') ?? []);
  // What holds only for a stand-in is asked of the stand-in.
  const nodes = steps.flatMap((step) =>
    (step.result === 'none' && step.verb === 'probe') || clockCalled(board, String(step.result))
      ? []
      : argumentsOf(step, 'PATH', 'NODE'),
  );
  return (
    [...subjects, ...answers].some((word) => !clockCalled(board, word)) ||
    subjects.some((word) => outputs.includes(clockCalled(board, word)?.name ?? '')) ||
    unlinked.some(({ path }) => nodes.some((node) => `${path}/`.startsWith(`${node}/`)))
  );
}
