/** Tells what each step of a case does on its board: the ops that the core calls, and the registers that they write. */

import { textTree } from '../../../board/draw/text.ts';
import { focusOn } from '../../../board/focus.ts';
import { formatRate } from '../../../io/format-rate.ts';
import { indented } from '../../../scenario/explain/words.ts';
import { printHex } from '../../../scenario/language/numbers.ts';
import type { AgentEvent } from '../../agent/events.ts';
import { answerOr } from '../../agent/outcome.ts';
import { describeDeath, describeFrame, describeWarning, framesInTree, placeOf } from '../../agent/places.ts';
import { byName } from '../../board/clocks.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import { type Snapshot, toBoard } from '../../board/to-board.ts';
import { clockCalled } from './commands.ts';
import { judgeObservation } from './judge.ts';
import { type Observation, observe } from './observe.ts';
import { printBoardResult, printBoardStep } from './print.ts';
import { commandsOf } from './reads.ts';
import type { BoardStep } from './syntax.ts';

function tellEvent({ symbols }: RunningBoard, event: AgentEvent): string | undefined {
  if (event.kind === 'op' || event.kind === 'direct_op') {
    const args = event.args.map((word) => (event.name === 'set_rate' ? formatRate(Number(word)) : word));
    return [`${event.clock}: ${event.name}`, ...args].join(' ');
  }
  if (event.kind === 'write') return `  writes ${printHex(event.value)} to ${printHex(event.address)}`;
  if (event.kind === 'waited') return `  waits on ${printHex(event.address)}, and is shown the bits that end the wait`;
  if (event.kind === 'log') return `  logs: ${event.text}`;
  if (event.kind === 'warn') return `  ${describeWarning(symbols, event)}`;
  return event.kind === 'divided' ? `  divides by zero${placeOf(symbols, event.stack)}` : undefined;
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
      ...outcome.events.flatMap((event) => tellEvent(board, event) ?? []),
      ...ending,
      ...mismatches.flatMap(({ line, text: [first, ...rest] }) => [`MISMATCH on line ${line}: ${first}`, ...rest]),
    ]),
  ];
}

/** The board as the steps leave it. Undefined if they do not get to their end. */
export async function snapshotAfter(board: RunningBoard, steps: readonly BoardStep[]): Promise<Snapshot | undefined> {
  const { agent, clocks } = board;
  const { observations, stop } = await observe(board, steps);
  if (stop || observations.at(-1)?.outcome.death) return undefined;
  const commands = commandsOf(board, steps);
  const [states, hardware] = await Promise.all([
    agent.askEach(
      clocks.map((clock) => ['state', clock]),
      commands,
    ),
    agent.tryEach(
      clocks.map((clock) => ['hardware', clock]),
      commands,
    ),
  ]);
  return {
    states: byName(clocks, states),
    hardware: byName(
      clocks,
      hardware.map((outcome) => answerOr(outcome, undefined)),
    ),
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
