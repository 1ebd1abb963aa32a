/** Tells what each step of a case does on its board: the ops that the core calls, and the registers that they write. */

import { textTree } from '../../../board/draw/text.ts';
import { focusOn } from '../../../board/focus.ts';
import { formatRate } from '../../../io/format-rate.ts';
import { indented } from '../../../scenario/explain/words.ts';
import { printHex } from '../../../scenario/language/numbers.ts';
import { type Outcome, type Row, readStack } from '../../agent/outcome.ts';
import { describeDeath, describeFrame, describeWarning, framesInTree, placeOf } from '../../agent/places.ts';
import { hardwareFrom, stateFrom } from '../../board/clocks.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import { type Snapshot, toBoard } from '../../board/to-board.ts';
import { clockCalled } from './commands.ts';
import { judgeObservation } from './judge.ts';
import { type Observation, observe } from './observe.ts';
import { printBoardResult, printBoardStep } from './print.ts';
import type { BoardStep } from './syntax.ts';

function tellRow(board: RunningBoard, [kind, first = '', second = '', third]: Row): string | undefined {
  if (kind === 'op' || kind === 'direct_op') {
    const argument = third === undefined ? '' : ` ${first === 'set_rate' ? formatRate(Number(third)) : third}`;
    return `${second}: ${first}${argument}`;
  }
  if (kind === 'write') return `  writes ${printHex(Number(second))} to ${printHex(Number(first))}`;
  if (kind === 'waited') return `  waits on ${printHex(Number(first))}, and is shown the bits that end the wait`;
  if (kind === 'log') return `  logs: ${first.trim()}`;
  if (kind === 'warn') return `  ${describeWarning(board.symbols, { text: first.trim(), stack: readStack(second) })}`;
  return kind === 'divided' ? `  divides by zero${placeOf(board.symbols, readStack(first))}` : undefined;
}

function tellStep(board: RunningBoard, observation: Observation): string[] {
  const { step, result, outcome } = observation;
  const { death } = outcome;
  const ending = death
    ? [
        `OOPS: it ${describeDeath(board.symbols, death)}`,
        ...indented(framesInTree(board.symbols, death.stack).map(describeFrame)),
      ]
    : [];
  const mismatches = judgeObservation(board, observation).filter((mismatch) => !mismatch.death);
  return [
    `line ${step.line}: ${printBoardStep(step)}${result === 'none' && step.verb !== 'probe' ? '' : ` => ${printBoardResult(step, result)}`}`,
    ...indented([
      ...outcome.rows.flatMap((row) => tellRow(board, row) ?? []),
      ...ending,
      ...mismatches.flatMap(({ line, text: [first, ...rest] }) => [`MISMATCH on line ${line}: ${first}`, ...rest]),
    ]),
  ];
}

/** The board as the steps leave it. Undefined if they do not get to their end. */
export async function snapshotAfter(board: RunningBoard, steps: readonly BoardStep[]): Promise<Snapshot | undefined> {
  const { clocks } = board;
  const ask = ['state', 'hardware'].flatMap((command) => clocks.map(({ id }) => [command, id]));
  const { last, stop } = await observe(board, steps, ask);
  if (stop || last.length < clocks.length) return undefined;
  const byName = <T>(outcomes: readonly Outcome[], read: (outcome: Outcome) => T): Map<string, T> =>
    new Map(outcomes.map((outcome, at) => [clocks[at]?.name ?? '', read(outcome)]));
  return {
    states: byName(last.slice(0, clocks.length), stateFrom),
    hardware: byName(last.slice(clocks.length), hardwareFrom),
  };
}

/** Only the clocks that the case names, and those above and below them: a board has hundreds. */
async function tellTree(board: RunningBoard, steps: readonly BoardStep[]): Promise<string[]> {
  const snapshot = await snapshotAfter(board, steps);
  const words = steps.flatMap(({ args, checks }) => [
    args[0],
    ...checks.map((check) => check.kind === 'expect' && check.clock),
  ]);
  const names = words.flatMap((word) => (typeof word === 'string' ? (clockCalled(board, word)?.name ?? []) : []));
  if (!snapshot || names.length === 0) return [];
  return ['The tree as it stands:', ...indented(textTree(focusOn(await toBoard(board, snapshot), names, '')))];
}

export async function explainSteps(board: RunningBoard, steps: readonly BoardStep[]): Promise<string[]> {
  const { observations, stop } = await observe(board, steps);
  return [
    ...observations.flatMap((observation) => tellStep(board, observation)),
    ...(stop ? `line ${stop.line}: ${stop.reason}`.split('\n') : []),
    ...(await tellTree(board, steps)),
  ];
}
