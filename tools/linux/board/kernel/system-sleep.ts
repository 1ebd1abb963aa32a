import { posix } from 'node:path';
import { pathOfC } from '../../build/c-source.ts';
import type { TreeView } from '../../tree/tree-view.ts';

const FOR_SLEEP = /CONFIG_PM_SLEEP|SLEEP_PM_OPS|pm_sleep_ptr|_DEV_PM_OPS/;

/** The drivers' own headers count too: one may hide a call, or a member of a structure that several files share. */
function mentionsSleep(file: string, view: TreeView, seen: Set<string>): boolean {
  if (seen.has(file)) return false;
  seen.add(file);
  const text = view.text(file);
  if (FOR_SLEEP.test(text)) return true;
  return [...text.matchAll(/^#include (?:"(.+)"|<(linux\/clk\/.+)>)/gm)].some(([, beside, common]) =>
    mentionsSleep(beside ? posix.join(posix.dirname(file), beside) : `include/${common}`, view, seen),
  );
}

/** What compiles a clock driver's code for suspend and resume, if it has any. `moreDrivers` lie outside drivers/clk. */
export function flagsForSleep(file: string, view: TreeView, moreDrivers: readonly string[]): string[] {
  const hasSleep =
    (file.startsWith('drivers/clk/') || moreDrivers.includes(file)) && mentionsSleep(file, view, new Set());
  return hasSleep ? ['-include', pathOfC('agent/c/pm-sleep.h')] : [];
}

/** For the agent's own file that calls that code. */
export const flagsForSyscore = (view: TreeView): string[] =>
  /^struct syscore \{/m.test(view.text('include/linux/syscore_ops.h')) ? ['-DHAS_SYSCORE_DATA'] : [];
