import type { Device } from '../../device/index.ts';
import { ERR_PTR, type ErrPtr, IS_ERR, PTR_ERR } from '../../kernel/err-ptr.ts';
import { EEXIST, EINVAL, EPROBE_DEFER } from '../../kernel/errno.ts';
import { dereference } from '../../kernel/oops.ts';
import { printk, WARN } from '../../kernel/printk.ts';
import { addResident } from '../../kernel/state.ts';
import type { DeviceNode } from '../../of/index.ts';
import type { Clk, ClkHw } from '../contracts.ts';
import { tracedCall } from '../debug/calls.ts';
import { CLK_IS_CRITICAL } from '../flags.ts';
import { start } from '../gating/gating.ts';
import { joinRuntimePm, leaveRuntimePm, whileAwake } from '../gating/power.ts';
import { copyInputs, selectedParent } from '../parents/inputs.ts';
import { orphanQueue } from '../parents/orphan-queue.ts';
import { adoptOrphans } from '../parents/orphans.ts';
import { refreshAccuracies } from '../rates/recalc.ts';
import { canRound } from '../rates/requests.ts';
import { Consumer, Core } from '../tree/core.ts';
import { coreNamed, registry } from '../tree/registry.ts';
import { placeAsRoot, placeUnder } from '../tree/tree.ts';
import { refreshDuty } from '../waveform/duty-cycle.ts';
import { readPhase } from '../waveform/phase.ts';
import { removeFromTree } from './unregistration.ts';

/** What is wrong with the driver's set of ops, if anything. */
function flawInOps({ ops, inputs }: Core): string | undefined {
  const tellsParent = ops.get_parent ?? ops.get_parent_hw;
  if (ops.set_rate && !(canRound(ops) && ops.recalc_rate)) {
    return 'set_rate needs recalc_rate, and round_rate or determine_rate';
  }
  if (ops.set_parent && !tellsParent) return 'set_parent needs get_parent';
  if (ops.set_parent && !ops.determine_rate) return 'set_parent needs determine_rate';
  if (inputs.length > 1 && !tellsParent) return 'a clock with several parents needs get_parent';
  if (ops.set_rate_and_parent && !(ops.set_parent && ops.set_rate)) {
    return 'set_rate_and_parent needs set_parent and set_rate';
  }
  return undefined;
}

function refuse(core: Core, reason: string, error: number): number {
  printk(`clk: cannot register ${core.name}: ${reason}`);
  return error;
}

function enterTree(core: Core): number {
  const parent = core.inputs.length > 0 || core.ops.get_parent_hw ? selectedParent(core) : null;
  if (!parent) {
    placeAsRoot(core);
  } else if (!IS_ERR(parent)) {
    placeUnder(core, parent);
  } else if (parent.errno === -EPROBE_DEFER) {
    placeUnder(core, null);
  } else {
    core.ops.terminate?.(core.hw);
    return refuse(core, 'get_parent_hw failed', parent.errno);
  }
  registry().byName.set(core.name, core);
  return 0;
}

function readHardware(core: Core): number {
  const { ops, hw, parent } = core;
  refreshAccuracies(core);
  const phase = readPhase(core);
  if (phase < 0) return refuse(core, 'get_phase failed', phase);
  refreshDuty(core);
  core.rate = ops.recalc_rate
    ? core.checked(ops.recalc_rate(hw, parent?.visibleRate ?? 0), 'the recalc_rate result')
    : (parent?.rate ?? 0);
  core.requestedRate = core.rate;
  return 0;
}

function startIfCritical(core: Core): number {
  const error = core.has(CLK_IS_CRITICAL) ? start(core) : 0;
  return error && refuse(core, 'it is critical and failed to start', error);
}

function bringUp(core: Core): number {
  if (coreNamed(core.name)) return -EEXIST;
  const flaw = flawInOps(core);
  if (flaw) return refuse(core, flaw, -EINVAL);
  const error = core.ops.init?.(core.hw) || enterTree(core) || readHardware(core) || startIfCritical(core);
  if (error) return error;
  orphanQueue().announce(core.name);
  orphanQueue().announce(core.hw);
  adoptOrphans();
  return 0;
}

function discard(core: Core): void {
  removeFromTree(core);
  leaveRuntimePm(core);
  registry().byHw.delete(core.hw);
  core.hw.clk = null;
}

function register(dev: Device | null, node: DeviceNode | null, hw: ClkHw): Clk | ErrPtr {
  const init = dereference(dereference(hw, 'clk_hw').init, 'hw.init, which each registration uses up');
  if (typeof init.name !== 'string') throw new TypeError(`hw.init.name must be a string, not ${init.name}`);
  hw.init = null;
  const inputs = WARN(!init.ops, `${init.name} has no ops`) ? null : copyInputs(init);
  if (!inputs) return ERR_PTR(-EINVAL);

  const core = new Core(hw, init, inputs, dev, node);
  const clk = new Consumer(core, null, null);
  hw.clk = clk;
  registry().byHw.set(hw, core);
  joinRuntimePm(core);
  let registered = false;
  try {
    const error = tracedCall('clk_register', core, null, [], () => whileAwake(core, () => bringUp(core)));
    registered = error === 0;
    return registered ? clk : ERR_PTR(error);
  } finally {
    // An op that throws counts as a failure too, unless orphans already hang below the clock.
    if (registered || core.children.newest) addResident(core, () => `clock "${core.name}"`);
    else discard(core);
  }
}

/** Returns the provider's own handle. A device that has no node of its own borrows its parent's. */
export function clk_register(dev: Device | null, hw: ClkHw): Clk | ErrPtr {
  return register(dev, dev?.of_node ?? dev?.parent?.of_node ?? null, hw);
}

export function clk_hw_register(dev: Device | null, hw: ClkHw): number {
  return PTR_ERR(clk_register(dev, hw));
}

export function of_clk_hw_register(node: DeviceNode | null, hw: ClkHw): number {
  return PTR_ERR(register(null, node, hw));
}
