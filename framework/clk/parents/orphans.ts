import { IS_ERR } from '../../kernel/err-ptr.ts';
import { tracePoints } from '../debug/trace.ts';
import { refreshAccuracies, resetRates } from '../rates/recalc.ts';
import type { Core, Input } from '../tree/core.ts';
import { corePointer, registry } from '../tree/registry.ts';
import { placeAsRoot } from '../tree/tree.ts';
import { selectsUnseen } from '../types/mux-selection.ts';
import { isFirmwareInput, selectedParent } from './inputs.ts';
import { orphanQueue } from './orphan-queue.ts';
import { finishHandover, startHandover } from './parents.ts';

/** Whether nothing but a registration under its name or `clk_hw` can make `input` lead to a clock. */
function isAbsent(core: Core, input: Input): boolean {
  if (input.found || isFirmwareInput(core, input)) return false;
  return input.hw ? !corePointer(input.hw) : input.name === null || !registry().byName.has(input.name);
}

/** A driver's op must be called whenever the kernel would: it may read a block that has lost power. */
function isAskedUnseen({ ops, hw, inputs }: Core): boolean {
  return !ops.get_parent_hw && (inputs.length <= 1 || selectsUnseen(ops, hw));
}

function keepWaiting(orphan: Core): void {
  // A register can select another input at any time, and a driver or the firmware can change its answer.
  if (!isAskedUnseen(orphan) || !orphan.inputs.every((input) => isAbsent(orphan, input))) {
    orphanQueue().call(orphan);
    return;
  }
  for (const input of orphan.inputs) {
    const awaited = input.hw ?? input.name;
    if (awaited !== null) orphanQueue().sleep(orphan, awaited);
  }
}

/** No notifier hears of this, and the new parent does not take over the orphan's protection. */
function adopt(orphan: Core, parent: Core | null): void {
  if (parent) {
    tracePoints().adopted?.({ point: 'adopted', clock: orphan.name, parent: parent.name });
    startHandover(orphan, parent);
    finishHandover(orphan, parent, null);
  } else {
    placeAsRoot(orphan);
  }
  refreshAccuracies(orphan);
  resetRates(orphan);
}

/** Gives each parentless orphan one try at finding its parent. */
export function adoptOrphans(): void {
  for (const orphan of orphanQueue().takeRound()) {
    if (orphan.list !== registry().parentless) continue;
    const parent = selectedParent(orphan);
    if (IS_ERR(parent)) keepWaiting(orphan);
    else adopt(orphan, parent);
  }
}
