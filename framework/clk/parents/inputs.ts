/** A clock's possible parents: from the driver's description of each to the clock that it means. */
import { dev_name } from '../../device/index.ts';
import { ERR_PTR, type ErrPtr, IS_ERR } from '../../kernel/err-ptr.ts';
import { EINVAL, ENOENT, EPROBE_DEFER } from '../../kernel/errno.ts';
import { WARN } from '../../kernel/printk.ts';
import type { ClkInitData, ClkParentData } from '../contracts.ts';
import { findLookup } from '../lookup/clkdev-table.ts';
import { hwFromProvider, parseClockSpecifier } from '../lookup/specifiers.ts';
import type { Core, Input } from '../tree/core.ts';
import { coreNamed, registeredCore } from '../tree/registry.ts';

/** The kernel counts a clock's inputs in a byte. */
const MAX_INPUTS = 255;

function toInput({ hw = null, fw_name = null, name = null, index = 0 }: ClkParentData): Input {
  return { hw, fwName: fw_name, name, index, found: null };
}

/** Copies the driver's description, so that later changes to it have no effect. Null if it is malformed. */
export function copyInputs({ name, parent_names, parent_data, parent_hws }: ClkInitData): Input[] | null {
  const count = (parent_names ?? parent_data ?? parent_hws)?.length ?? 0;
  if (count > MAX_INPUTS) throw new RangeError(`clock "${name}" has ${count} parents; the most is ${MAX_INPUTS}`);
  if (parent_names) {
    const hasGap = [...parent_names].some((parent) => typeof parent !== 'string');
    if (WARN(hasGap, `invalid NULL in the parent_names of ${name}`)) return null;
    return parent_names.map((parent) => toInput({ name: parent, index: -1 }));
  }
  if (parent_data) return Array.from(parent_data, (data) => toInput(data ?? {}));
  return Array.from(parent_hws ?? [], (hw) => toInput({ hw, index: -1 }));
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
  return hw && (IS_ERR(hw) ? hw : registeredCore(hw));
}

function search(core: Core, input: Input): Core | null {
  if (input.hw) return registeredCore(input.hw);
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

export function parentAt(core: Core, index: number): Core | null {
  const input = core.inputs[index];
  if (!input) return null;
  if (!input.found) {
    const parent = search(core, input);
    if (parent) remember(input, parent);
  }
  return input.found;
}

export function canHaveParent(core: Core, parent: Core | null): boolean {
  return (
    core.parent === parent || (parent !== null && core.inputs.some((_, index) => parentAt(core, index) === parent))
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
