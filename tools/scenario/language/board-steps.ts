/** The steps that need a board's registers and drivers. */
import * as board from '../../../suites/board/calls.ts';
import type { ResultKind } from './parameters.ts';
import { call, onBench, type StepType } from './step-type.ts';

const onBoard = (type: StepType): StepType => ({ ...type, needs: 'a board' });
const mustSucceed = (type: StepType): StepType => ({ ...onBoard(type), mustSucceed: true });

/** The player calls nothing for it. */
const passive = (parameters: StepType['parameters'], returns: ResultKind): StepType => ({
  parameters,
  returns,
  run() {},
});

export const BOARD_STEPS = {
  /** It is never written: it holds the checks that come before any step. */
  start: onBoard(passive([], 'nothing')),
  /** Its result and its checks are those of the node's probe during the boot. */
  probe: mustSucceed(passive(['PATH'], 'probe')),
  op: onBoard(
    onBench(['CLOCK', 'DRIVER_OP', '[INPUT]'], 'rate', (bench, clock, op, input) =>
      board.board_call_op(bench.ownHandle(clock), op, input),
    ),
  ),
  /** A board's registers have addresses, where any other is known by its clock. */
  poke_address: { ...onBoard(call(['ADDRESS', 'WORD'], 'nothing', board.board_poke)), keyword: 'poke' },
  peek: onBoard(call(['ADDRESS'], 'register', board.board_peek)),
  of_clk_get_from_provider: onBoard({
    parameters: ['PATH', '[CELL...]'],
    returns: 'name',
    run: (bench, [node, ...cells]) => bench.board?.provided(String(node), cells.map(Number)),
  }),
  module_alias: onBoard(
    onBench(['FILE', 'ALIAS'], 'truth', (bench, file, alias) => String(bench.board?.aliasesOf(file).includes(alias))),
  ),
  reset_control_assert: mustSucceed(call(['PATH', 'CELL'], 'errno', board.board_reset_assert)),
  reset_control_deassert: mustSucceed(call(['PATH', 'CELL'], 'errno', board.board_reset_deassert)),
  reset_control_reset: mustSucceed(call(['PATH', 'CELL'], 'errno', board.board_reset)),
  power_on: mustSucceed(call(['DOMAIN'], 'errno', board.board_power_on)),
  power_off: mustSucceed(call(['DOMAIN'], 'errno', board.board_power_off)),
} satisfies Record<string, StepType>;
