/** Makes one op of a registered clock fail, to try the framework's and a consumer's error paths. */
import { EIO } from '../../kernel/errno.ts';
import type { ClkHw, ClkOps } from '../contracts.ts';
import type { Core } from '../tree/core.ts';
import { registeredCore } from '../tree/registry.ts';

/** The ops that can return an errno once a clock is registered. */
export type FallibleOp = keyof Pick<
  ClkOps,
  | 'prepare'
  | 'enable'
  | 'save_context'
  | 'round_rate'
  | 'determine_rate'
  | 'set_rate'
  | 'set_parent'
  | 'set_rate_and_parent'
  | 'get_phase'
  | 'set_phase'
  | 'get_duty_cycle'
  | 'set_duty_cycle'
  | 'set_spread_spectrum'
>;

/** Clocks share their driver's ops, so each clock's failing ones go in a layer of its own on top. */
function faultLayer(core: Core): ClkOps {
  core.faultLayer ??= Object.create(core.ops) as ClkOps;
  core.ops = core.faultLayer;
  return core.faultLayer;
}

/** Until it is healed, `op` does nothing and returns `errno`. False if the clock has no such op. */
export function failClockOp(hw: ClkHw, op: FallibleOp, errno: number = -EIO): boolean {
  const core = registeredCore(hw);
  if (!core?.ops[op]) return false;
  // Assigning would throw if the driver's ops are frozen.
  Object.defineProperty(faultLayer(core), op, { value: () => errno, configurable: true });
  return true;
}

/** False if the clock has no such op. */
export function healClockOp(hw: ClkHw, op: FallibleOp): boolean {
  const core = registeredCore(hw);
  if (!core?.ops[op]) return false;
  return delete faultLayer(core)[op];
}
