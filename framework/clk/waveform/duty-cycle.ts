import { checkUnsigned } from '../../kernel/arguments.ts';
import { EBUSY, EINVAL } from '../../kernel/errno.ts';
import { scaleUint, toInt } from '../../kernel/integers.ts';
import type { Clk, ClkDuty } from '../contracts.ts';
import { holders, traceRefusal } from '../debug/blame.ts';
import { consumerCall } from '../debug/calls.ts';
import { tracePoints } from '../debug/trace.ts';
import { CLK_DUTY_CYCLE_PARENT, CLK_SET_RATE_PARENT } from '../flags.ts';
import { asHolder } from '../rates/protection.ts';
import { type Core, consumerOf } from '../tree/core.ts';

/** What is assumed of a clock that cannot say. */
const EVEN_DUTY: Readonly<ClkDuty> = { num: 1, den: 2 };

function isValid({ num, den }: ClkDuty): boolean {
  return den > 0 && num <= den;
}

export function refreshDuty(core: Core): number {
  if (core.ops.get_duty_cycle) {
    const duty = { ...core.duty };
    const error = core.ops.get_duty_cycle(core.hw, duty) || (isValid(duty) ? 0 : -EINVAL);
    core.duty = error ? EVEN_DUTY : duty;
    return error;
  }
  const source = core.has(CLK_DUTY_CYCLE_PARENT) ? core.parent : null;
  const error = source ? refreshDuty(source) : 0;
  core.duty = source?.duty ?? EVEN_DUTY;
  return error;
}

function setDuty(core: Core, duty: ClkDuty): number {
  if (core.protectCount > 0) {
    traceRefusal(core, 'protected', holders);
    return -EBUSY;
  }
  const { name: clock, parent } = core;
  tracePoints().clk_set_duty_cycle?.({ point: 'clk_set_duty_cycle', clock, ...duty });
  if (core.ops.set_duty_cycle) {
    const error = core.ops.set_duty_cycle(core.hw, duty);
    if (!error) core.duty = { ...duty };
    tracePoints().clk_set_duty_cycle_complete?.({ point: 'clk_set_duty_cycle_complete', clock, ...duty });
    return error;
  }
  // A clock that can neither set it nor hand it on reports success. Reading follows only the first of these flags.
  if (!parent || !core.has(CLK_DUTY_CYCLE_PARENT | CLK_SET_RATE_PARENT)) return 0;
  const error = setDuty(parent, duty);
  core.duty = parent.duty;
  return error;
}

export function scaledDuty(core: Core, scale: number): number {
  return refreshDuty(core) || toInt(scaleUint(scale, core.duty.num, core.duty.den));
}

export function clk_set_duty_cycle(clk: Clk | null, num: number, den: number): number {
  const duty = { num: checkUnsigned(num, 'num', 32), den: checkUnsigned(den, 'den', 32) };
  return consumerCall('clk_set_duty_cycle', clk, [num, den], (consumer) =>
    isValid(duty) ? asHolder(consumer, (core) => setDuty(core, duty)) : -EINVAL,
  );
}

/** The share of each period that the clock is high, times `scale`; or a negative errno. */
export function clk_get_scaled_duty_cycle(clk: Clk | null, scale: number): number {
  checkUnsigned(scale, 'scale', 32);
  return clk ? scaledDuty(consumerOf(clk).core, scale) : 0;
}
