/** The properties that a `node` step sets, for the model and the export to encode in their own ways. */
import { ULONG_MAX } from '../../../framework/kernel/integers.ts';
import type { CallKeys, Specifier } from './syntax.ts';

/** A number, or the phandle of the node of that name. */
export type Cell = number | string;

export type NodeProperty =
  | { readonly name: string; readonly cells: readonly Cell[] }
  | { readonly name: string; readonly strings: readonly string[] };

function specifierCells({ node, args }: Specifier): Cell[] {
  return [node ?? 0, ...args];
}

function twoCells(rate: number): Cell[] {
  return rate === ULONG_MAX ? [2 ** 32 - 1, 2 ** 32 - 1] : [Math.floor(rate / 2 ** 32), rate % 2 ** 32];
}

export function propertiesOf(keys: CallKeys, isNew: boolean): NodeProperty[] {
  const cells = {
    '#clock-cells': isNew ? [keys.cells ?? 0] : undefined,
    clocks: keys.clocks?.flatMap(specifierCells),
    'clock-ranges': keys['clock-ranges'] && [],
    'clock-indices': keys['clock-indices'],
    'assigned-clocks': keys['assigned-clocks']?.flatMap(specifierCells),
    'assigned-clock-parents': keys['assigned-clock-parents']?.flatMap(specifierCells),
    'assigned-clock-rates': keys['assigned-clock-rates'],
    'assigned-clock-rates-u64': keys['assigned-clock-rates-u64']?.flatMap(twoCells),
  };
  const strings = {
    status: keys.status && [keys.status],
    'clock-names': keys['clock-names'],
    'clock-output-names': keys['clock-output-names'],
  };
  return [
    ...Object.entries(cells).flatMap(([name, cells]) => (cells ? [{ name, cells }] : [])),
    ...Object.entries(strings).flatMap(([name, strings]) => (strings ? [{ name, strings }] : [])),
  ];
}
