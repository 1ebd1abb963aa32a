/** `pm_clk`: the clocks that a device needs while it is active. Its runtime PM callbacks start and stop them. */
import { type Device, dev_err, devm_add_action } from '../../device/index.ts';
import { type ErrPtr, IS_ERR } from '../../kernel/err-ptr.ts';
import { EINVAL, ENOENT } from '../../kernel/errno.ts';
import { kernelState } from '../../kernel/state.ts';
import type { Clk } from '../contracts.ts';
import { clk_get } from '../lookup/get.ts';
import { clk_put } from '../tree/handles.ts';
import {
  clk_disable,
  clk_disable_unprepare,
  clk_enable,
  clk_is_enabled_when_prepared,
  clk_prepare,
  clk_prepare_enable,
  clk_unprepare,
} from './consumer-gating.ts';

interface Entry {
  readonly clk: Clk | ErrPtr | null;
  /** A clock with no gate of its own runs once it is prepared, so it is prepared only while it is to run. */
  readonly kind: 'stays prepared' | 'prepared to run' | 'unusable';
  running: boolean;
}

const lists = kernelState(() => new Map<Device, Entry[]>());

function kindOf(dev: Device, clk: Clk | ErrPtr | null): Entry['kind'] {
  if (IS_ERR(clk)) return 'unusable';
  if (clk_is_enabled_when_prepared(clk)) return 'prepared to run';
  if (clk_prepare(clk) === 0) return 'stays prepared';
  dev_err(dev, 'clk_prepare() failed');
  return 'unusable';
}

function stop(entry: Entry): void {
  if (entry.running) (entry.kind === 'stays prepared' ? clk_disable : clk_disable_unprepare)(entry.clk);
  entry.running = false;
}

function release(entry: Entry): void {
  stop(entry);
  if (entry.kind === 'stays prepared') clk_unprepare(entry.clk);
  if (!IS_ERR(entry.clk)) clk_put(entry.clk);
}

export function pm_clk_create(dev: Device): number {
  if (!lists().has(dev)) lists().set(dev, []);
  return 0;
}

export function pm_clk_destroy(dev: Device): void {
  const entries = lists().get(dev) ?? [];
  lists().delete(dev);
  entries.reverse().forEach(release);
}

export function devm_pm_clk_create(dev: Device): number {
  return pm_clk_create(dev) || devm_add_action(dev, pm_clk_destroy, dev);
}

/** As in the kernel, a clock that cannot be had is no error, not even one that is still to come. */
export function pm_clk_add(dev: Device, con_id: string | null): number {
  const entries = lists().get(dev);
  if (!entries) return -EINVAL;
  const clk = clk_get(dev, con_id);
  entries.push({ clk, kind: kindOf(dev, clk), running: false });
  return 0;
}

/** The list takes over the handle. */
export function pm_clk_add_clk(dev: Device, clk: Clk | ErrPtr | null): number {
  const entries = lists().get(dev);
  if (!entries || !clk) return pm_clk_add(dev, null);
  if (IS_ERR(clk)) return -ENOENT;
  entries.push({ clk, kind: kindOf(dev, clk), running: false });
  return 0;
}

export function pm_clk_remove_clk(dev: Device, clk: Clk | null): void {
  const entries = lists().get(dev) ?? [];
  const index = clk ? entries.findIndex((entry) => entry.clk === clk) : -1;
  if (index >= 0) entries.splice(index, 1).forEach(release);
}

export function pm_clk_no_clocks(dev: Device): boolean {
  return lists().get(dev)?.length === 0;
}

export function pm_clk_suspend(dev: Device): number {
  lists().get(dev)?.toReversed().forEach(stop);
  return 0;
}

/** A clock that fails to start is only logged. */
export function pm_clk_resume(dev: Device): number {
  for (const entry of lists().get(dev) ?? []) {
    if (entry.running || entry.kind === 'unusable' || IS_ERR(entry.clk)) continue;
    const error = (entry.kind === 'stays prepared' ? clk_enable : clk_prepare_enable)(entry.clk);
    if (error) dev_err(dev, 'failed to enable clk %pC, error %d', entry.clk, error);
    entry.running = error === 0;
  }
  return 0;
}
