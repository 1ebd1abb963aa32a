/** The sweep at the end of boot, which stops what the boot loader left running and nobody has claimed. */
import { printk } from '../../kernel/printk.ts';
import { currentKernel } from '../../kernel/state.ts';
import { tracedCall } from '../debug/calls.ts';
import { traceGating } from '../debug/trace.ts';
import { CLK_IGNORE_UNUSED, CLK_OPS_PARENT_ENABLE } from '../flags.ts';
import type { Core } from '../tree/core.ts';
import { topClocks } from '../tree/registry.ts';
import { walkUp } from '../tree/tree.ts';
import { isEnabled, isPrepared, start, stop } from './gating.ts';
import { whileAllAwake } from './power.ts';

function disableIfUnused(core: Core): void {
  // Kernel fault (sweep_gates_ignored_parent): stopping the parent again gates it, even if it is to be ignored.
  const neededParent = core.has(CLK_OPS_PARENT_ENABLE) ? core.parent : null;
  start(neededParent);
  if (core.enableCount === 0 && !core.has(CLK_IGNORE_UNUSED) && isEnabled(core)) {
    traceGating('clk_disable', core);
    (core.ops.disable_unused ?? core.ops.disable)?.call(core.ops, core.hw);
    traceGating('clk_disable_complete', core);
  }
  stop(neededParent);
}

function unprepareIfUnused(core: Core): void {
  if (core.prepareCount > 0 || core.has(CLK_IGNORE_UNUSED) || !isPrepared(core)) return;
  traceGating('clk_unprepare', core);
  (core.ops.unprepare_unused ?? core.ops.unprepare)?.call(core.ops, core.hw);
  traceGating('clk_unprepare_complete', core);
}

function sweep(): number {
  if (currentKernel().commandLine.some((word) => /^clk[-_]ignore[-_]unused(=|$)/.test(word))) {
    printk('clk: Not disabling unused clocks');
    return 0;
  }
  printk('clk: Disabling unused clocks');
  return whileAllAwake(() => {
    for (const top of topClocks()) walkUp(top, disableIfUnused);
    for (const top of topClocks()) walkUp(top, unprepareIfUnused);
  });
}

/** Does nothing if the kernel's command line has `clk_ignore_unused`. */
export function clk_disable_unused(): number {
  return tracedCall('clk_disable_unused', null, null, [], sweep);
}
