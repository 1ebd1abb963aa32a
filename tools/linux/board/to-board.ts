/** A booted board as the tree that `kunit tree` draws. */

import { adopt, type Board, type BoardClock, type BoardProvider } from '../../board/board.ts';
import { flagNames } from '../../scenario/language/flags.ts';
import type { ClockState, HardwareState } from '../agent/answers.ts';
import { answerOr } from '../agent/outcome.ts';
import { compatiblesOf } from '../tree/nodes.ts';
import { byName } from './clocks.ts';
import type { RunningBoard } from './running-board.ts';
import { inputWord } from './words.ts';

const DUTY_SCALE = 100_000;

export interface Snapshot {
  readonly states: ReadonlyMap<string, ClockState>;
  readonly hardware: ReadonlyMap<string, HardwareState | undefined>;
}

export async function snapshotAtStart({ agent, clocks, states }: RunningBoard): Promise<Snapshot> {
  const outcomes = await agent.tryEach(clocks.map((clock) => ['hardware', clock]));
  return {
    states,
    hardware: byName(
      clocks,
      outcomes.map((outcome) => answerOr(outcome, undefined)),
    ),
  };
}

function providersOf(running: RunningBoard): BoardProvider[] {
  const { candidates } = running.kernel;
  return candidates.flatMap(({ node, drivers }) => {
    const clocks = running.clocks.filter((clock) => clock.node === node.path).length;
    const standIn = running.boot.failedProviders.find((failedProvider) => failedProvider.node === node)?.cause;
    if (clocks === 0 && !standIn && !running.boot.story.providers.has(node.path)) return [];
    return [{ node: node.path, compatible: compatiblesOf(node)[0], driver: drivers[0]?.file, clocks, standIn }];
  });
}

export async function toBoard(running: RunningBoard, { states, hardware }: Snapshot): Promise<Board> {
  const provided = await running.provided();
  const drawn = new Map<string, BoardClock>();
  for (const clock of running.clocks.toSorted((a, b) => (a.name < b.name ? -1 : 1))) {
    const { name, inputs, node } = clock;
    const state = states.get(name);
    if (!state) continue;
    const { rate, enableCount, prepareCount, protectCount, accuracy, phase, duty } = state;
    const given = provided.filter((one) => one.clock === name);
    const { node: provider = node, cells } = given.find((one) => one.node === node) ?? given[0] ?? {};
    const isStandIn = running.isStandIn(clock);
    drawn.set(name, {
      name,
      rate,
      enableCount,
      prepareCount,
      protectCount,
      accuracy,
      phase,
      dutyCycle: duty.den ? Math.floor((duty.num * DUTY_SCALE) / duty.den) : undefined,
      hardwareEnabled: hardware.get(name)?.enabled,
      parentless: state.orphan && !state.parent ? 'orphan' : undefined,
      children: [],
      notes: isStandIn ? ['stand-in'] : [],
      origin: {
        inputs: inputs.map((input) => input.clock ?? inputWord(input)),
        flags: flagNames(state.flags),
        provider: provider || undefined,
        index: cells?.length === 1 ? cells[0] : cells?.length ? cells : undefined,
        driver: running.driverOf(clock),
        isStandIn,
      },
    });
  }
  for (const clock of drawn.values()) {
    const parent = drawn.get(states.get(clock.name)?.parent ?? '');
    if (parent) adopt(parent, clock);
  }
  const tops = [...drawn.values()].filter(({ parent }) => !parent);
  return {
    tops: [...tops.filter(({ parentless }) => !parentless), ...tops.filter(({ parentless }) => parentless)],
    warnings: running.remarks,
    real: { bits: running.kernel.bits, providers: providersOf(running) },
  };
}
