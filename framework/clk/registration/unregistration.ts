import { type ErrPtr, IS_ERR } from '../../kernel/err-ptr.ts';
import { ENXIO } from '../../kernel/errno.ts';
import { pointOut, printk, WARN_ONCE } from '../../kernel/printk.ts';
import { removeResident } from '../../kernel/state.ts';
import type { Clk, ClkHw, ClkOps } from '../contracts.ts';
import { consumerCall } from '../debug/calls.ts';
import { forgetParent } from '../parents/inputs.ts';
import { setParent } from '../parents/parents.ts';
import type { Consumer, Core } from '../tree/core.ts';
import { freeHandle } from '../tree/lifetime.ts';
import { registry } from '../tree/registry.ts';

const noDriver = () => -ENXIO;
const stoppedTooLate = () => void WARN_ONCE(true, 'a clock is stopped after it was unregistered');

/** What the remaining consumers of an unregistered clock reach in place of its driver. */
const DEPARTED_OPS: ClkOps = {
  prepare: noDriver,
  enable: noDriver,
  determine_rate: noDriver,
  set_rate: noDriver,
  set_parent: noDriver,
  disable: stoppedTooLate,
  unprepare: stoppedTooLate,
};

export function removeFromTree(core: Core): void {
  const { byName } = registry();
  if (byName.get(core.name) === core) byName.delete(core.name);
  forgetParent(core);
  core.list?.remove(core);
  core.unregistered = true;
}

function unregister(consumer: Consumer): number {
  const { core } = consumer;
  const { ops } = core;
  if (ops === DEPARTED_OPS) {
    printk(`clk_unregister: unregistered clock: ${core.name}`);
    return 0;
  }
  core.ops = DEPARTED_OPS;
  ops.terminate?.(core.hw);
  for (const child of core.children) setParent(child, null);
  removeFromTree(core);
  if (core.prepareCount > 0) printk(`clk_unregister: unregistering prepared clock: ${core.name}`);
  if (core.protectCount > 0) printk(`clk_unregister: unregistering protected clock: ${core.name}`);
  removeResident(core);
  removeResident(consumer);
  // The freed handle stays on the clock's list of consumers, which every rate request walks and clk_put writes to.
  const left = [...core.consumers].find((other) => !other.freedBy && other !== consumer);
  if (left) pointOut(`${left} outlives clk_unregister: Linux 6.12 uses freed memory when it is put`);
  freeHandle(consumer, 'clk_unregister');
  return 0;
}

/** Each child is asked to drop its parent. One that refuses stays below the unregistered clock. */
export function clk_unregister(clk: Clk | ErrPtr | null | undefined): void {
  if (IS_ERR(clk)) WARN_ONCE(true, 'clk_unregister of an error pointer');
  else consumerCall('clk_unregister', clk ?? null, [], unregister);
}

export function clk_hw_unregister(hw: ClkHw): void {
  clk_unregister(hw.clk);
}
