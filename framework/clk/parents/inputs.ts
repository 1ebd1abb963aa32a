/** A clock's possible parents: from the driver's description of each to the clock that it means. */
import { dev_name } from '../../device/index.ts';
import { checkUnsigned } from '../../kernel/arguments.ts';
import { ERR_PTR, type ErrPtr, IS_ERR } from '../../kernel/err-ptr.ts';
import { EINVAL, ENOENT, EPROBE_DEFER } from '../../kernel/errno.ts';
import { oops } from '../../kernel/oops.ts';
import { WARN } from '../../kernel/printk.ts';
import type { ClkInitData, ClkParentData } from '../contracts.ts';
import { findLookup } from '../lookup/clkdev-table.ts';
import { hwFromProvider, parseClockSpecifier } from '../lookup/specifiers.ts';
import type { Core, Input } from '../tree/core.ts';
import { alive } from '../tree/lifetime.ts';
import { coreNamed, corePointer, registeredCore } from '../tree/registry.ts';

/** The kernel counts a clock's inputs in a byte. */
const MAX_INPUTS = 255;

function toInput({ hw = null, fw_name = null, name = null, index = 0 }: ClkParentData): Input {
  return { hw, fwName: fw_name, name, index, found: null };
}

/** Copies the driver's description, so that later changes to it have no effect. Null if it is malformed. */
export function copyInputs({ name, parent_names, parent_data, parent_hws, num_parents }: ClkInitData): Input[] | null {
  const list = parent_names ?? parent_data ?? parent_hws;
  const count = num_parents === undefined ? (list?.length ?? 0) : checkUnsigned(num_parents, 'num_parents', 32);
  if (count > MAX_INPUTS) throw new RangeError(`clock "${name}" has ${count} parents; the most is ${MAX_INPUTS}`);
  if (!list) return WARN(count > 0, 'Must specify parents if num_parents > 0') ? null : [];
  if (count > list.length)
    oops(`read out of bounds: clock "${name}" has num_parents ${count}, and lists ${list.length}`);
  const inputs: Input[] = [];
  for (let at = 0; at < count; at++) {
    if (parent_names && WARN(typeof parent_names[at] !== 'string', 'invalid NULL in the parent_names of %s', name))
      return null;
    if (parent_names) inputs.push(toInput({ name: parent_names[at], index: -1 }));
    else inputs.push(toInput(parent_data ? (parent_data[at] ?? {}) : { hw: parent_hws?.[at], index: -1 }));
  }
  return inputs;
}

/** Whether the devicetree or clkdev has a say in what `input` means. */
export function isFirmwareInput(core: Core, input: Input): boolean {
  return !input.hw && (input.fwName !== null || (core.node !== null && input.index >= 0));
}

/** Null if the firmware names a clock that is not there yet. */
function askFirmware(core: Core, input: Input): Core | ErrPtr | null {
  if (!isFirmwareInput(core, input)) return ERR_PTR(-ENOENT);
  const specifier = parseClockSpecifier(core.node, input.index, input.fwName);
  if (IS_ERR(specifier) && input.fwName === null) return ERR_PTR(-ENOENT);
  const hw = IS_ERR(specifier) ? findLookup(core.dev && dev_name(core.dev), input.fwName) : hwFromProvider(specifier);
  return hw && (IS_ERR(hw) ? hw : corePointer(hw));
}

function search(core: Core, input: Input): Core | null {
  if (input.hw) return corePointer(input.hw);
  const answer = askFirmware(core, input);
  if (!IS_ERR(answer)) return answer;
  // Only "no such entry" falls back to the global name: a provider that is still to probe must be waited for.
  return answer.errno === -ENOENT && input.name !== null ? coreNamed(input.name) : null;
}

function remember(input: Input, parent: Core): void {
  input.found = parent;
  if (parent.foundBy) parent.foundBy.push(input);
  else parent.foundBy = [input];
}

/** Makes every input that had found `parent` search again. */
export function forgetParent(parent: Core): void {
  for (const input of parent.foundBy ?? []) input.found = null;
  parent.foundBy = null;
}

/** A `clk_hw` still leads to its clock once that has been unregistered, or even freed. */
function pointerAt(core: Core, index: number): Core | null {
  const input = core.inputs[index];
  if (!input) return null;
  if (!input.found) {
    const parent = search(core, input);
    if (parent) remember(input, parent);
  }
  return input.found;
}

export function parentAt(core: Core, index: number): Core | null {
  return alive(pointerAt(core, index));
}

export function canHaveParent(core: Core, parent: Core | null): boolean {
  return (
    core.parent === parent || (parent !== null && core.inputs.some((_, index) => pointerAt(core, index) === parent))
  );
}

/** The input that `parent` feeds, or -EINVAL. Unlike `parentAt`, this takes a matching name whatever the firmware says. */
export function inputIndexOf(core: Core, parent: Core): number {
  for (const [index, input] of core.inputs.entries()) {
    if (input.found === parent) return index;
    if (input.found) continue;
    if (input.hw ? input.hw === parent.hw : askFirmware(core, input) === parent || input.name === parent.name) {
      remember(input, parent);
      return index;
    }
  }
  return -EINVAL;
}

/** The parent that the hardware has selected: null if it needs none, and -EPROBE_DEFER if that is not there. */
export function selectedParent(core: Core): Core | ErrPtr | null {
  if (core.ops.get_parent_hw) {
    const hw = core.ops.get_parent_hw(core.hw);
    return !hw || IS_ERR(hw) ? hw : (registeredCore(hw) ?? ERR_PTR(-EPROBE_DEFER));
  }
  // The answer is a byte, so an errno reads as an index out of range.
  const index = core.inputs.length > 1 && core.ops.get_parent ? core.ops.get_parent(core.hw) & 0xff : 0;
  return parentAt(core, index) ?? ERR_PTR(-EPROBE_DEFER);
}
