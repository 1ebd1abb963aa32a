/** Exercises that put values of their own in the registers that a clock's driver reads. */
import type { RunningBoard } from '../../board/running-board.ts';
import type { TrialStep } from '../scenario/batch.ts';
import { commandsOf, registersRead } from '../scenario/batch.ts';
import { type Sides, stepOf } from './finding.ts';

const ALL_ONES = 0xffffffff;
/** Between them, these show where each field of a register begins and ends. */
const PATTERNS = [ALL_ONES, 0x55555555, 0xaaaaaaaa, 0x33333333, 0x0f0f0f0f, 0x00ff00ff];

function readBy({ before, after }: Sides, steps: readonly TrialStep[]): Promise<[number[], number[]]> {
  const on = (board: RunningBoard): Promise<number[]> => registersRead(board, commandsOf(board, steps));
  return Promise.all([on(after), on(before)]);
}

/** What the driver makes of values that a boot loader might have left, and that it would never write itself. */
export async function readingBack(sides: Sides, asking: readonly TrialStep[]): Promise<TrialStep[]> {
  const addresses = [...new Set((await readBy(sides, asking)).flat())];
  const fills = PATTERNS.map((value) => addresses.map((address) => stepOf('poke_address', [address, value])));
  const singles =
    addresses.length > 1
      ? addresses.map((one) =>
          addresses.map((address) => stepOf('poke_address', [address, address === one ? 0x55555555 : 0])),
        )
      : [];
  return addresses.length > 0 ? [...fills, ...singles].flatMap((pokes) => [...pokes, ...asking]) : [];
}

/** A blank status register may say "ready", so one that only one side reads shows nothing until its bits are set. */
export async function withOtherStatus(sides: Sides, steps: readonly TrialStep[]): Promise<TrialStep[]> {
  const [now, old] = await readBy(sides, steps);
  const disputed = [...new Set([...now, ...old])].filter((address) => now.includes(address) !== old.includes(address));
  return disputed.length > 0
    ? [...disputed.map((address) => stepOf('poke_address', [address, ALL_ONES])), ...steps]
    : [];
}
