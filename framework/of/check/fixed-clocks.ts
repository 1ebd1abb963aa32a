import { counted } from '../../input/counted.ts';
import type { DeviceNode } from '../live/device-node.ts';
import { CELL_BYTES } from '../values.ts';
import { type Diagnostic, diagnostic } from './diagnostic.ts';

/** What the clock core's own two drivers read, each as one cell. */
const NUMBERS = {
  'fixed-clock': ['clock-frequency', 'clock-accuracy'],
  'fixed-factor-clock': ['clock-mult', 'clock-div'],
};

/** Numbers of another width, such as `/bits/ 64 <24000000>`, whose first cell is 0. */
export function misreadNumbers(node: DeviceNode): Diagnostic[] {
  const compatible = node.strings('compatible') ?? [];
  const names = Object.entries(NUMBERS).flatMap(([driver, read]) => (compatible.includes(driver) ? read : []));
  return names.flatMap((name) => {
    const size = node.properties.get(name)?.value.length ?? CELL_BYTES;
    if (size === CELL_BYTES) return [];
    const outcome = size < CELL_BYTES ? 'needs a 32-bit cell' : `reads only its first 32-bit cell, ${node.u32(name)}`;
    const isFatal = size < CELL_BYTES && name !== 'clock-accuracy';
    return diagnostic(
      node,
      name,
      `${name} has ${counted(size, 'byte')}, and the kernel ${outcome}`,
      isFatal ? 'error' : 'warning',
    );
  });
}
