/** The steps that need a board's registers and drivers. */
import { clk_restore_context, clk_save_context } from '../../../framework/clk/index.ts';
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
    onBench(['CLOCK', 'DRIVER_OP', '[INPUT|RATE]'], 'rate', (bench, clock, op, input) =>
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
  fail_call: mustSucceed(call(['CALLEE', 'CALLER', '[NTH]'], 'errno', board.board_fail_call)),
  stick_bits: onBoard(call(['ADDRESS', 'BITS', 'WORD'], 'nothing', board.board_stick_bits)),
  suspend: mustSucceed(call([], 'errno', board.board_suspend)),
  lose_registers: onBoard(call([], 'nothing', board.board_lose_registers)),
  resume: mustSucceed(call([], 'errno', board.board_resume)),
  clk_save_context: mustSucceed(call([], 'errno', clk_save_context)),
  clk_restore_context: onBoard(call([], 'nothing', clk_restore_context)),
  unbind: mustSucceed(call(['PATH'], 'errno', board.board_unbind)),
  bind: mustSucceed(call(['PATH'], 'errno', board.board_bind)),
  debugfs: mustSucceed(call([], 'errno', board.board_debugfs)),
  fixed_rate: mustSucceed(call(['HANDLE', 'RATE'], 'errno', board.board_fixed_rate)),
} satisfies Record<string, StepType>;
