import { readFileSync } from 'node:fs';
import type { Command } from '../../agent/commands.ts';
import { readSymbols } from '../../build/elf.ts';
import type { BoardKernel } from '../kernel/board-kernel.ts';

const known = new WeakMap<BoardKernel, Command[]>();

/** Tells the agent where gcov's counters lie, so that it can keep them and need not fork for every trial. */
export function countersIn(kernel: BoardKernel): Command[] {
  const find = (): Command[] => {
    const counters = readSymbols(readFileSync(kernel.image)).filter(({ name }) => name.startsWith('__gcov0.'));
    // Were they to go by another name, rewinding would lose them all.
    if (counters.length === 0) return [];
    return [['counters', ...counters.flatMap(({ address, size }) => [address, address + size])]];
  };
  const command = known.get(kernel) ?? find();
  known.set(kernel, command);
  return command;
}
