/** A call of any step of the language, with arguments that fit the case so far. It need not be correct use. */
import { ULONG_MAX } from '../../framework/kernel/integers.ts';
import { FAILABLE_OPS, type Parameter } from '../../tools/scenario/language/parameters.ts';
import { STEPS, type Verb } from '../../tools/scenario/language/steps.ts';
import type { Argument } from '../../tools/scenario/language/syntax.ts';
import type { Dice } from './dice.ts';
import type { Draft } from './draft.ts';

export const CON_IDS = ['bus', 'core', 'ref', 'aux'];

/** `first` is the step's first argument, once it has one. */
type Choices = (draft: Draft, dice: Dice, first: string | undefined) => readonly Argument[];

/** A second handle is mostly one of the first's possible parents. */
const handles: Choices = ({ bench, clocks, consumers }, dice, first = '') => {
  const { parents = [], parent_data = [] } = bench.clocks.get(bench.clockOf(first) ?? '')?.step.keys ?? {};
  const named = [...parents, ...parent_data.flatMap(({ hw, name }) => hw ?? name ?? clocks)];
  const fitting = clocks.filter((clock) => named.includes(clock));
  return fitting.length > 0 && dice.chance(0.85) ? fitting : [...clocks, ...consumers];
};

const CHOICES: Partial<Record<Parameter, Choices>> = {
  HANDLE: handles,
  NEW_HANDLE: ({ steps }) => [`user${steps.length}`],
  CONSUMER: ({ consumers }) => consumers,
  CLOCK: ({ clocks }) => clocks,
  RATE: (_, dice) => [dice.chance(dice.oddness / 2) ? ULONG_MAX : dice.rate()],
  DEGREES: (_, dice) => [dice.between(-800, 800)],
  SCALE: () => [0, 100, 1e5, 2 ** 31 - 1],
  'NUM/DEN': (_, dice) => [dice.duty()],
  OP: () => FAILABLE_OPS,
  VALUE: (_, dice) => [0, 20, 28].map((bits) => dice.word() >>> bits),
  '[veto]': (_, dice) => (dice.chance(0.25) ? ['veto'] : []),
  NODE: (draft) => draft.named('node'),
  DEVICE: (draft) => draft.named('device'),
  LOOKUP: (draft) => draft.named('clkdev_hw_create'),
  NEW_NODE: () => [],
  NEW_DEVICE: () => [],
  NEW_LOOKUP: ({ steps }) => [`entry${steps.length}`],
  CON_ID: (_, dice) =>
    dice.chance(dice.oddness / 2) ? ['longer_than_clkdev'] : [...CON_IDS, 'bus', 'bus', 'bus', 'core', 'none', 'none'],
  DEV_ID: (draft) => [...draft.named('device'), 'none'],
  INDEX: (_, dice) => (dice.odd() ? [-1, 2, 5] : [0, 0, 1]),
  IS_SUPPLIER: () => ['true', 'false'],
};

export function addAnyCall(draft: Draft, dice: Dice, verb: Verb): void {
  const args: Argument[] = [];
  for (const parameter of STEPS[verb].parameters) {
    const choices = CHOICES[parameter]?.(draft, dice, args[0]?.toString()) ?? [];
    if (choices.length > 0) args.push(dice.pick(choices));
    else if (!parameter.startsWith('[')) return;
  }
  draft.add({ verb, args });
}
