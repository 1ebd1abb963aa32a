import { formatPlace } from '../../../framework/input/input-error.ts';
import {
  type DeviceNode,
  type OfPhandleArgs,
  of_count_phandle_with_args,
  of_device_is_available,
  of_parse_phandle_with_args,
  of_parse_phandle_with_args_map,
} from '../../../framework/of/index.ts';
import { CELL_BYTES, UNRESOLVED_PHANDLE } from '../../../framework/of/values.ts';

/** Each entry is parsed from the start of its list, so a list must be bounded. Real ones stay under 200. */
const MAX_ENTRIES = 2000;

export interface Reference {
  readonly provider: DeviceNode;
  readonly cells: readonly number[];
  /** For each cell, the macro that the source has in its place. */
  readonly macros?: readonly (string | undefined)[];
}

export function isInUse(node: DeviceNode | null): boolean {
  return node === null || (of_device_is_available(node) && isInUse(node.parent));
}

/** The entries of a list such as `clocks`, with a gap for each null one. What cannot be read is added to `warnings`. */
export function referencesIn(
  node: DeviceNode,
  list: string,
  file: string,
  warnings: string[],
): (Reference | undefined)[] {
  const property = node.properties.get(list);
  if (!property) return [];
  const count = of_count_phandle_with_args(node, list, '#clock-cells');
  if (count < 0 || count > MAX_ENTRIES) {
    const unreadable = node.cells(list)?.includes(UNRESOLVED_PHANDLE)
      ? 'refers to the base devicetree'
      : 'cannot be read (kunit dt check says why)';
    const fault = count < 0 ? unreadable : `has more than the limit of ${MAX_ENTRIES} entries`;
    warnings.push(`${formatPlace(property.place ?? { file })}: "${list}" of ${node.path} ${fault}, and is left out`);
    return [];
  }
  let nextCell = 0;
  return Array.from({ length: count }, (_, index) => {
    const written: OfPhandleArgs = { np: null, args: [] };
    of_parse_phandle_with_args(node, list, '#clock-cells', index, written);
    const macros = written.args.map((_, cell) => property.layout?.macros?.get((nextCell + 1 + cell) * CELL_BYTES));
    nextCell += 1 + written.args.length;
    const spec: OfPhandleArgs = { np: null, args: [] };
    const found = of_parse_phandle_with_args_map(node, list, 'clock', index, spec) === 0;
    if (!found || !spec.np) return undefined;
    // Behind a nexus the cells are others, which the macros do not name.
    return { provider: spec.np, cells: spec.args, macros: spec.np === written.np ? macros : undefined };
  });
}
