import { readText } from '../../../io/read-file.ts';
import { printHex } from '../../../scenario/language/numbers.ts';
import { compatiblesOf, ownRegisters } from '../../tree/nodes.ts';
import type { BoardKernel } from '../kernel/board-kernel.ts';
import type { RegisterValue } from './register-values.ts';
import { parseRules } from './rules.ts';

/** A warning for each of the user's files that says nothing about this board, as with a wrong base or a misspelt name. */
export function filesWithoutEffect(
  { board, root }: BoardKernel,
  registerFiles: ReadonlyMap<string, readonly RegisterValue[]>,
  hardwareFiles: readonly string[],
): string[] {
  const nodes = root.subtree().filter((node) => node.properties.has('compatible'));
  const ranges = registerFiles.size > 0 ? nodes.flatMap(ownRegisters) : [];
  const isInDevice = ({ address }: RegisterValue): boolean =>
    ranges.some(({ start, end }) => address >= start && address < end);
  const hasRules = (file: string): boolean =>
    parseRules(file, readText(file)).some(({ matches }) => nodes.flatMap(compatiblesOf).some(matches));
  return [
    ...[...registerFiles].flatMap(([file, values]) =>
      values.some(isInDevice)
        ? []
        : `${file}: no device of ${board.name} has any of its registers, which start at ${printHex(values[0]?.address ?? 0)}`,
    ),
    ...hardwareFiles.flatMap((file) =>
      hasRules(file) ? [] : `${file}: it has no line "for COMPATIBLE" that matches a node of ${board.name}`,
    ),
  ];
}
