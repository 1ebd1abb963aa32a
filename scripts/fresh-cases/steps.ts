/** One random case. It may be unbalanced or crash the kernel, but keeps clear of memory that the kernel has freed. */
import { snapshot } from '../../tools/scenario/explain/tree.ts';
import { randomMoves } from '../../tools/scenario/fuzz/random-calls.ts';
import { randomTree } from '../../tools/scenario/fuzz/random-tree.ts';
import { DEVICE_STEPS } from '../../tools/scenario/language/device-steps.ts';
import { STEPS, type Verb, verbsFor } from '../../tools/scenario/language/steps.ts';
import type { ClockStep, Step } from '../../tools/scenario/language/syntax.ts';
import { withPlayer } from '../../tools/scenario/play/player.ts';
import { addAnyCall } from './any-call.ts';
import type { Dice } from './dice.ts';
import { Draft } from './draft.ts';
import { Firmware } from './firmware.ts';
import { withRandomSettings } from './random-settings.ts';

const VERBS = verbsFor(false);
const CLOCK_VERBS = VERBS.filter((verb) => !(verb in DEVICE_STEPS));
/** Those that find clocks, and those whose outcome turns on what a clock's inputs lead to. */
const LOOKUP_VERBS: readonly Verb[] = [
  ...VERBS.filter((verb) => verb in DEVICE_STEPS && !STEPS[verb].keys),
  ...(['of_clk_set_defaults', 'of_clk_set_defaults', 'clkdev_hw_create', 'clk_get_for'] as const),
  ...(['clk_set_parent', 'clk_set_parent', 'clk_has_parent', 'clk_has_parent', 'clk_put', 'clk_unregister'] as const),
];

const LARGER_TREES = randomTree.filter((tree) => tree.length > 3);

function fill(draft: Draft, dice: Dice, withDevices: boolean): void {
  const tree = withRandomSettings(
    dice.draw(LARGER_TREES),
    dice,
    dice.pick(withDevices ? [0, 0, 0.1] : [0.1, 0.3, 0.6]),
  );
  const firmware = withDevices ? new Firmware(draft, dice, tree) : undefined;
  const register = (clock: ClockStep) => (firmware ? firmware.register(clock) : draft.add(clock));
  const pending = [...tree];
  const inOrder = dice.chance(0.6);
  const registerNext = () => pending.splice(inOrder ? 0 : dice.between(0, pending.length - 1), 1).forEach(register);
  const fuzzersMove = () => dice.pick(dice.draw(randomMoves))(draft.bench, snapshot()).forEach(draft.add, draft);
  const verbs = withDevices ? LOOKUP_VERBS : ['clk_set_rate' as const, ...dice.some(CLOCK_VERBS, dice.pick([0.3, 1]))];

  for (let count = tree.length - dice.pick([0, 0, 1, 3]); count > 0; count--) registerNext();
  for (let count = dice.between(8, withDevices ? 20 : 30); count > 0 && draft.oops === undefined; count--) {
    if (pending.length > 0 && dice.chance(0.3)) registerNext();
    else if (dice.chance(0.03)) register(dice.pick(tree));
    else if (firmware && dice.chance(0.12)) firmware.change();
    else if (dice.chance(withDevices ? 0.15 : 0.35)) fuzzersMove();
    else addAnyCall(draft, dice, dice.pick(verbs));
  }
}

export function randomSteps(dice: Dice, withDevices: boolean): Step[] {
  for (;;) {
    const draft = withPlayer((player) => {
      const started = new Draft(player);
      fill(started, dice, withDevices);
      return started;
    });
    // On a cycle of parents the kernel may hang or overwrite memory, and not crash cleanly.
    if (!draft.oops?.startsWith('stack overflow')) return draft.steps;
  }
}
