import { readText } from '../../../io/read-file.ts';
import { printAddress } from '../../../scenario/language/numbers.ts';
import { chipOf } from '../../tree/chips.ts';
import { compatiblesOf, ownRegisters, registersOf } from '../../tree/nodes.ts';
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
  const ranges =
    registerFiles.size > 0 ? nodes.flatMap((node) => (chipOf(node) ? registersOf(node) : ownRegisters(node))) : [];
  const isInDevice = ({ address }: RegisterValue): boolean =>
    ranges.some(({ start, end }) => address >= start && address < end);
  const hasRules = (file: string): boolean =>
    parseRules(file, readText(file)).some(({ matches }) => nodes.flatMap(compatiblesOf).some(matches));
  const misplaced = (file: string): string[] =>
    parseRules(file, readText(file)).flatMap(({ matches, isForChip, rules }) => {
      const node = nodes.find((one) => compatiblesOf(one).some(matches) && Boolean(chipOf(one)) !== isForChip);
      if (!node || !rules.some(({ type }) => type === 'registers')) return [];
      return `${file}: the rules for the registers of ${node.path} need a section that starts with "${isForChip ? 'for' : 'chip'}"`;
    });
  return [
    ...hardwareFiles.flatMap(misplaced),
    ...[...registerFiles].flatMap(([file, values]) =>
      values.some(isInDevice)
        ? []
        : `${file}: no device of ${board.name} has any of its registers, which start at ${printAddress(values[0]?.address ?? 0)}`,
    ),
    ...hardwareFiles.flatMap((file) =>
      hasRules(file) ? [] : `${file}: it has no line "for COMPATIBLE" that matches a node of ${board.name}`,
    ),
  ];
}
