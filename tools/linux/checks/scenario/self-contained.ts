/**
 * A test that is written for the user starts its board `bare`, with the few registers that it needs. It then means
 * the same next year, however a board's usual start may have changed.
 */

import { isAbsolute } from 'node:path';
import type { SetupLine } from '../../../scenario/language/syntax.ts';
import type { Command, Handle } from '../../agent/commands.ts';
import type { RegisterValue } from '../../board/hardware/register-values.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import { isHelper } from '../../tree/match-drivers.ts';
import { commandsOf, registersRead, type TrialStep } from './batch.ts';
import { clockCalled } from './clocks.ts';

/** Ever larger parts of the registers with which the board started, the last being all of them. */
async function choicesFor(board: RunningBoard, steps: readonly TrialStep[]): Promise<RegisterValue[][]> {
  const { registers, world } = board.boot.plan;
  const usual = registers.filter(
    ({ address, last }) => last !== undefined || !world?.registers?.some((one) => one.address === address),
  );
  const all = [...new Map(usual.map((one) => [`${one.address} ${one.last}`, one])).values()];
  const words = steps.flatMap(({ args, checks = [] }) => [
    ...args,
    ...checks.map((check) => check.kind === 'expect' && check.clock),
  ]);
  const named = words.flatMap((word) => (typeof word === 'string' ? (clockCalled(board, word) ?? []) : []));
  const upstream = new Set(named);
  for (const { inputs } of upstream)
    for (const input of inputs.flatMap(({ clock }) => board.clock(clock) ?? [])) upstream.add(input);
  const asking = (clocks: Iterable<Handle>): Command[] => [...clocks].map((clock) => ['hardware', clock]);
  const remedies = board.boot.remedied.map(({ lastRead }) => lastRead);
  const near = [
    ...remedies,
    ...(await registersRead(board, [...asking(named), ...commandsOf(board, steps), ...asking(named)])),
  ];
  const far = [...near, ...(await registersRead(board, asking(upstream)))];
  const among = (read: readonly (number | undefined)[]): RegisterValue[] =>
    all.filter(({ address, last }) => last !== undefined || read.includes(address));
  const choices = [[], among(remedies), among(near), among(far), all];
  return choices.filter((choice, at) => choice.length !== choices[at - 1]?.length);
}

/** The lines for what was done to the board's start on purpose. */
export function worldLines({ boot }: RunningBoard): SetupLine[] {
  const { registers = [], failingCalls = [], stuckBits = [] } = boot.plan.world ?? {};
  return [
    ...registers.map((register): SetupLine => ({ kind: 'register', ...register })),
    ...failingCalls.map((call): SetupLine => ({ kind: 'failing_call', ...call })),
    ...stuckBits.map((stuck): SetupLine => ({ kind: 'stuck_bits', ...stuck })),
  ];
}

/** A board that is in no file is written out, since it might be made up otherwise next time. */
export function boardLines({ kernel: { board, candidates } }: RunningBoard): SetupLine[] {
  const { name, path, source } = board;
  const files = new Set(candidates.flatMap(({ drivers }) => drivers.map(({ file }) => file)));
  const elsewhere = [...files].filter((file) => !file.startsWith('drivers/clk/') && !isHelper(file));
  const isByName = source !== undefined || (!isAbsolute(path) && path.endsWith('.dts'));
  const lines = source?.trimEnd().replaceAll('\t', '  ').split('\n') ?? [];
  return [
    { kind: 'board', name: isByName ? name : path },
    ...lines.map((text): SetupLine => ({ kind: 'dts', text })),
    ...elsewhere.map((file): SetupLine => ({ kind: 'driver', name: file })),
  ];
}

/**
 * The shortest lines that start the board so that `holds` accepts them. Undefined if not even all its registers do.
 * `more` are lines that it needs in any case, such as `hardware`.
 */
export async function setupFor(
  board: RunningBoard,
  steps: readonly TrialStep[],
  holds: (setup: readonly SetupLine[]) => Promise<boolean>,
  more: readonly SetupLine[] = [],
): Promise<SetupLine[] | undefined> {
  const { skipsAssignments, standInRates = [] } = board.boot.plan;
  const start: SetupLine[] = [
    ...(board.kernel.bits === 32 ? [{ kind: 'bits', bits: 32 } as const] : []),
    ...(skipsAssignments ? [{ kind: 'unassigned' } as const] : []),
    ...[...standInRates].map(([clock, rate]): SetupLine => ({ kind: 'stand_in', clock, rate })),
  ];
  const choices = (await choicesFor(board, steps)).map((registers) =>
    registers.map((register): SetupLine => ({ kind: 'register', ...register })),
  );
  // The clock that shows it may only be fed by a chip or by firmware, which the steps then do not name.
  if (board.kernel.candidates.some(({ link }) => link))
    choices.push([{ kind: 'all_drivers' }, ...(choices.at(-1) ?? [])]);
  for (const lines of choices) {
    const setup: SetupLine[] = [
      ...boardLines(board),
      ...more,
      { kind: 'bare' },
      ...start,
      ...lines,
      ...worldLines(board),
    ];
    if (await holds(setup)) return setup;
  }
  return undefined;
}
