/** The nodes that a made-up board has only to give a driver what it asks for. */

import { MHZ } from '../../../../framework/kernel/units.ts';
import type { DevicetreeSources } from '../../tree/devicetree-sources.ts';
import { type Architecture, architectureInPath } from '../../tree/nodes.ts';
import { cells, type Draft, type DraftNode, draftNode, freeRange, quoted, referenceTo, regEntry } from './draft.ts';

/** What is known of a chip before it has a board. */
export interface Chip {
  readonly compatible: string;
  /** The text of its driver, without comments. */
  readonly code: string;
  readonly architecture: Architecture;
  /** The rate of its crystal. */
  readonly crystal: number;
}

/** Such as the `mt6` of `mediatek,mt6765-cam`. */
const SHORTEST_FAMILY = 3;
const SLOW = /32k|32768|rtc|sleep|slow|losc|lpo/i;
const CRYSTAL = /xo|osc|xtal|xin|xi$|ref|ext|cry|clk_?in/i;

function commonest<T>(values: readonly T[]): T | undefined {
  const counts = new Map<T, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0];
}

/** It goes by the devicetrees of the chip's nearest relatives: those whose compatibles start most like its own. */
export function describeChip(compatible: string, code: string, sources: DevicetreeSources): Chip {
  const vendorEnd = compatible.indexOf(',') + 1;
  const vendors = vendorEnd > 0 ? sources.holding(`"${compatible.slice(0, vendorEnd)}`) : [];
  let relatives: string[] = [];
  for (let end = compatible.length; relatives.length === 0 && end >= vendorEnd + SHORTEST_FAMILY; end--)
    relatives = vendors.filter((path) => sources.textOf(path).includes(`"${compatible.slice(0, end)}`));
  const crystalsIn = (paths: readonly string[]): number[] =>
    paths
      .flatMap((path) => sources.textOf(path).match(/[^{};]*\{[^{}]*"fixed-clock"[^{}]*/g) ?? [])
      .map((node) => Number(/clock-frequency = <(\d+)>/.exec(node)?.[1]))
      .filter((rate) => rate >= 10 * MHZ && rate <= 50 * MHZ);
  return {
    compatible,
    code,
    architecture: commonest(relatives.map(architectureInPath)) ?? 'arm64',
    crystal: commonest(crystalsIn(relatives)) ?? commonest(crystalsIn(vendors)) ?? 24 * MHZ,
  };
}

/** Inputs that are no crystal differ in rate, so that a mux which picks the wrong one shows it. */
export function plausibleRate(name: string, crystal: number, earlier: readonly number[]): number {
  if (SLOW.test(name)) return 32_768;
  const [, whole, fraction = '0'] = /(?<![\d.])([1-9]\d{0,3})(?:p(\d+))?_?m(?:hz)?(?![a-z])/i.exec(name) ?? [];
  if (whole) return Math.round(Number(`${whole}.${fraction}`) * MHZ);
  const isPll = /pll|vco/i.test(name) && !/ref/i.test(name);
  if (!isPll && (CRYSTAL.test(name) || !earlier.includes(crystal))) return crystal;
  const [first, step, count] = isPll ? [600 * MHZ, 24 * MHZ, 25] : [100 * MHZ, 4 * MHZ, 50];
  const rates = Array.from({ length: count }, (_, at) => first + at * step);
  return rates.find((rate) => !earlier.includes(rate)) ?? first;
}

/** The name of the node that holds them. Some drivers look there before they register a crystal of their own. */
const CLOCKS = 'clocks';

function fixedClocksOf({ root }: Draft): DraftNode[] {
  if (!root.children.some(({ name }) => name === CLOCKS)) root.children.unshift(draftNode(CLOCKS));
  return root.children.find(({ name }) => name === CLOCKS)?.children ?? [];
}

/** The one that has this global name. */
export function fixedClock(draft: Draft, { crystal }: Chip, name: string, rate?: number): DraftNode {
  const clocks = fixedClocksOf(draft);
  const known = clocks.find(({ properties }) => properties.get('clock-output-names')?.[0] === quoted(name));
  if (known) return known;
  const earlier = clocks.map(({ properties }) => Number(properties.get('clock-frequency')?.[0]?.slice(1, -1)));
  let nodeName = name.replace(/[^\w-]/g, '-').slice(0, 60);
  while (clocks.some((other) => other.name === nodeName)) nodeName += '_';
  const clock = draftNode(nodeName, {
    compatible: [quoted('fixed-clock')],
    '#clock-cells': [cells(0)],
    'clock-frequency': [`<${rate ?? plausibleRate(name, crystal, earlier)}>`],
    'clock-output-names': [quoted(name)],
  });
  clocks.push(clock);
  return clock;
}

/** An entry for `clocks`. The clock's name must be none that the driver may give to one of its own. */
export function inputFrom(draft: Draft, chip: Chip, name: string, rate?: number): string {
  const [, ...afterEach] = chip.code.split(`"${name}"`);
  const lookups = chip.code.split(
    new RegExp(`(?:fw_name\\s*=|clk_get\\w*\\([^(),]*,)\\s*"${name.replace(/\W/g, '.')}"`),
  );
  return referenceTo(draft, fixedClock(draft, chip, afterEach.length < lookups.length ? name : `${name}_in`, rate));
}

export function syscon(draft: Draft, ...compatibles: string[]): DraftNode {
  const range = freeRange(draft);
  const node = draftNode(`syscon@${range.start.toString(16)}`, {
    compatible: [...compatibles, 'syscon'].map(quoted),
    reg: [regEntry(draft, range)],
  });
  draft.root.children.push(node);
  return node;
}

/** Lists whose suppliers get stand-ins, each with the property that makes one. */
const STAND_INS = new Map([
  ['resets', '#reset-cells'],
  ['power-domains', '#power-domain-cells'],
]);

/** Lists that a driver here does without, since their subsystems are not in the kernel. */
export const isDoneWithout = (list: string): boolean =>
  /(-supply|gpios?)$|^(interrupt|pinctrl-|assigned-|interconnect|iommu|dma|nvmem|memory-region|required-opps|operating-points|remote-endpoint|phys$|phy-names|extcon|access-controllers)/.test(
    list,
  );

/** An entry for any list of references but `clocks`. `specifier` follows the reference. */
export function supplierFor(draft: Draft, list: string, specifier: readonly number[]): string {
  const count = STAND_INS.get(list);
  if (!count) return referenceTo(draft, syscon(draft), ...specifier);
  const name = `${list.slice(0, -1)}-controller-${specifier.length}`;
  const known = draft.root.children.find((child) => child.name === name);
  const node = known ?? draftNode(name, { [count]: [cells(specifier.length)] });
  if (!known) draft.root.children.push(node);
  return referenceTo(draft, node, ...specifier);
}
