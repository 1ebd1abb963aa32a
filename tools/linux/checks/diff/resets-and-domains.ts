/** Exercises for the reset lines and the power domains that a board's clock drivers give. */
import { type Row, rowsOf } from '../../agent/outcome.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import { wordFor } from '../../board/words.ts';
import type { Exercise } from './exercises.ts';
import { type Sides, stepOf, WAITS } from './finding.ts';

export interface NamedExercise extends Exercise {
  readonly subject: string;
}

const RESET_CALLS = ['reset_control_assert', 'reset_control_deassert', 'reset_control_reset'] as const;
/** The second time, it is known to start from off. */
const POWER_CALLS = ['power_on', 'power_off', 'power_on'] as const;

async function listed({ agent }: RunningBoard, kind: 'reset' | 'domain'): Promise<Row[]> {
  return (await agent.try([[`${kind}s`]])).flatMap((outcome) => rowsOf(outcome, kind));
}

async function onEitherSide({ before, after }: Sides, kind: 'reset' | 'domain'): Promise<Row[]> {
  const rows = await Promise.all([listed(after, kind), listed(before, kind)]);
  return [...new Map(rows.flat().map((row) => [row.join(), row])).values()];
}

export async function resetExercises(sides: Sides): Promise<NamedExercise[]> {
  const runs = (node?: string): boolean =>
    [sides.before, sides.after].every(({ boot }) => boot.setbacks.every((one) => one.node.path !== node));
  const lines = (await onEitherSide(sides, 'reset')).filter(([node]) => runs(node));
  return lines.map(([node = '', cell]) => ({
    subject: `${node} reset ${cell}`,
    kind: 'reset',
    steps: RESET_CALLS.map((verb) => stepOf(verb, [node, Number(cell)], WAITS)),
  }));
}

export async function domainExercises(sides: Sides): Promise<NamedExercise[]> {
  return (await onEitherSide(sides, 'domain')).map(([name = '']) => ({
    subject: name,
    kind: 'power',
    steps: POWER_CALLS.map((verb) => stepOf(verb, [wordFor(name)], WAITS)),
  }));
}
