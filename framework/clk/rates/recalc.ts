/** Reading rates and accuracies back from the drivers into the cache. */

import { CLK_GET_ACCURACY_NOCACHE, CLK_GET_RATE_NOCACHE } from '../flags.ts';
import { letSleep, wake } from '../gating/power.ts';
import type { Core } from '../tree/core.ts';
import { alive } from '../tree/lifetime.ts';
import { walkDown } from '../tree/tree.ts';
import { notify } from './notifiers.ts';

/** The rate of `core` under a parent at `parentRate`. A clock whose device will not wake passes that rate through. */
export function rateUnder(core: Core, parentRate: number): number {
  if (!core.ops.recalc_rate || wake(core)) return parentRate;
  const rate = core.ops.recalc_rate(core.hw, parentRate);
  letSleep(core);
  return core.checked(rate, 'the recalc_rate result');
}

function refreshRate(core: Core): void {
  core.rate = rateUnder(core, alive(core.parent)?.rate ?? 0);
}

/** After a change of parent: refreshes the subtree's rates, takes them as the requested ones, and sends `event`. */
export function resetRates(top: Core, event?: number): void {
  walkDown(top, (core) => {
    const before = core.rate;
    refreshRate(core);
    core.requestedRate = core.rate;
    if (event) notify(core, event, before, core.rate);
  });
}

export function currentRate(core: Core): number {
  if (core.has(CLK_GET_RATE_NOCACHE)) walkDown(core, refreshRate);
  return core.visibleRate;
}

function refreshAccuracy(core: Core): void {
  const inherited = alive(core.parent)?.accuracy ?? 0;
  core.accuracy = core.ops.recalc_accuracy
    ? core.checked(core.ops.recalc_accuracy(core.hw, inherited), 'the recalc_accuracy result')
    : inherited;
}

export function refreshAccuracies(top: Core): void {
  walkDown(top, refreshAccuracy);
}

export function currentAccuracy(core: Core): number {
  if (core.has(CLK_GET_ACCURACY_NOCACHE)) refreshAccuracies(core);
  return core.accuracy;
}
