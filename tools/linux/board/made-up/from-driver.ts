/** A first draft for a driver with no example, from what its text shows. Its probe shows the rest. */

import {
  cells,
  type Draft,
  type DraftNode,
  draftNode,
  freeRange,
  GENEROUS_SIZE,
  nodeAt,
  quoted,
  regEntry,
  rootFor,
} from './draft.ts';
import { type Chip, syscon } from './suppliers.ts';

const [I2C_ADDRESS, SPI_RATE, MOST_REGS, OUTPUTS] = [0x50, 1_000_000, 8, 8];

export const busOf = ({ code }: Chip): string | undefined => /\bstruct (i2c|spi)_driver\b/.exec(code)?.[1];

export const busNode = (bus: string): DraftNode =>
  draftNode(bus, { '#address-cells': [cells(1)], '#size-cells': [cells(0)] });

export const wantsSysconParent = ({ code }: Chip): boolean =>
  /_to_regmap\([^;]*parent/.test(code) || (/of_get_parent\(/.test(code) && /_to_regmap\(/.test(code));

export const wantsChipParent = ({ code }: Chip): boolean => /dev_get_regmap\([^;]*parent/.test(code);

/** Puts the driver's node into a chip on I2C or SPMI that has no driver, and so gets a plain regmap. Returns the node's path. */
export function addAsPartOfChip(root: DraftNode, node: DraftNode): string {
  // A driver on SPMI may use its regmap with a spinlock held.
  const isOnSpmi = node.properties.get('compatible')?.some((one) => one.includes('spmi'));
  const [bus, chip] = [busNode(isOnSpmi ? 'spmi' : 'i2c'), busNode(`chip@${I2C_ADDRESS.toString(16)}`)];
  chip.properties.set('compatible', [quoted('made-up,chip')]).set('reg', [cells(I2C_ADDRESS)]);
  root.children.push(bus);
  bus.children.push(chip);
  chip.children.push(node);
  return `/${bus.name}/${chip.name}/${node.name}`;
}

/** Moves the driver's node, which is a child of the root, into a system controller that has the same registers. */
export function partOfSyscon(draft: Draft): Draft {
  const { root } = draft;
  const node = nodeAt(draft, draft.path);
  if (!node) return draft;
  const parent = syscon(draft, 'simple-mfd');
  for (const name of ['#address-cells', '#size-cells']) parent.properties.set(name, root.properties.get(name) ?? []);
  parent.properties.set('ranges', []);
  parent.children.push(...root.children.splice(root.children.indexOf(node), 1));
  return { ...draft, path: `/${parent.name}${draft.path}` };
}

/** The names that it has for its blocks of registers, and an empty one for each that it takes by number. */
function blocksOf({ code }: Chip): string[] {
  const named = [...code.matchAll(/(?:resource_byname|"reg-names")[^;"]*"([^"]+)"/g)].map(([, name = '']) => name);
  const indices = [
    ...code.matchAll(/(?:ioremap_resource|of_iomap|_get_resource|_to_resource|_and_map)\([^;]*?, (\d)\b/g),
  ];
  const count = Math.min(MOST_REGS, Math.max(0, ...indices.map(([, index]) => Number(index))) + 1);
  const names = [...new Set(named)];
  return [...Array.from({ length: names.length > 0 && indices.length === 0 ? 0 : count }, () => ''), ...names];
}

/** Gives a child of the root the blocks that it lacks. Those that it has without names take the driver's, in order. */
export function addBlocks(draft: Draft, { properties }: DraftNode, chip: Chip): void {
  const [blocks, reg] = [blocksOf(chip), properties.get('reg') ?? []];
  const wanted = blocks.map((name, at) => quoted(name || `block${at}`));
  const given = properties.get('reg-names') ?? [];
  const names = [...given, ...wanted.filter((name, at) => (blocks[at] || at >= given.length) && !given.includes(name))];
  while (reg.length < names.length) reg.push(regEntry(draft, freeRange(draft)));
  properties.set('reg', reg);
  if (blocks.some(Boolean)) properties.set('reg-names', names);
}

export function draftFromDriver(chip: Chip): Draft {
  const { compatible, code } = chip;
  const hasOneClock = /of_clk_(hw|src)_simple_get/.test(code) && !/onecell_get|of_phandle_args/.test(code);
  const bus = busOf(chip);
  const draft: Draft = { root: rootFor(chip.architecture), ranges: [], path: '' };
  const node = draftNode('clock-controller', { compatible: [quoted(compatible)] });
  const { properties } = node;
  properties.set('#clock-cells', [cells(hasOneClock ? 0 : 1)]);
  if (/reset_controller_register/.test(code)) properties.set('#reset-cells', [cells(1)]);
  if (code.includes('"clock-output-names"')) {
    const names = Array.from({ length: hasOneClock ? 1 : OUTPUTS }, (_, index) => quoted(`out${index}`));
    properties.set('clock-output-names', names);
  }
  if (bus) {
    const [parent, address] = [busNode(bus), bus === 'i2c' ? I2C_ADDRESS : 0];
    node.name += `@${address.toString(16)}`;
    properties.set('reg', [cells(address)]);
    if (bus === 'spi') properties.set('spi-max-frequency', [cells(SPI_RATE)]);
    parent.children.push(node);
    draft.root.children.push(parent);
    return { ...draft, path: `/${bus}/${node.name}` };
  }
  if (wantsChipParent(chip)) {
    if (code.includes('"reg"')) properties.set('reg', [cells(0)]);
    return { ...draft, path: addAsPartOfChip(draft.root, node) };
  }
  // A part of a system controller may take its `reg` for an offset.
  const isOffset = wantsSysconParent(chip) && code.includes('"reg"');
  const first = isOffset ? { start: 0, end: GENEROUS_SIZE } : freeRange(draft);
  node.name += `@${first.start.toString(16)}`;
  properties.set('reg', [regEntry(draft, first)]);
  addBlocks(draft, node, chip);
  if (/syscon_node_to_regmap/.test(code) && !wantsSysconParent(chip))
    properties.get('compatible')?.push(quoted('syscon'));
  draft.root.children.push(node);
  const placed = { ...draft, path: `/${node.name}` };
  return wantsSysconParent(chip) ? partOfSyscon(placed) : placed;
}
