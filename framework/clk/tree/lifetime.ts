/** When the kernel frees a clock or a handle. It clears no pointer to either, so a later use is an oops here. */
import { oops } from '../../kernel/oops.ts';
import { pointOut } from '../../kernel/printk.ts';
import { leaveRuntimePm } from '../gating/power.ts';
import type { Consumer, Core } from './core.ts';

/** A clock's memory goes with its last handle, which may be long after it was unregistered. */
export function freeHandle(consumer: Consumer, call: 'clk_put' | 'clk_unregister'): void {
  const { core } = consumer;
  consumer.freedBy = call;
  if (--core.handleCount > 0) return;
  leaveRuntimePm(core);
  const child = core.children.newest;
  if (child) pointOut(`clock "${core.name}" is freed while "${child.name}" still has it as its parent`);
}

export function isFreed(core: Core): boolean {
  return core.handleCount === 0;
}

/** Follows a pointer to a clock. */
export function alive<Pointer extends Core | null>(core: Pointer): Pointer {
  return core && isFreed(core) ? oops(`use after free: clock "${core.name}" was freed with its last handle`) : core;
}
