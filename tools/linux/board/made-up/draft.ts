/** A made-up board while it is being put together, and its source. */

import type { Property } from '../../../../framework/of/tree.ts';
import { CELL_BYTES, decodeCells, decodeStrings } from '../../../../framework/of/values.ts';
import { printHex } from '../../../scenario/language/numbers.ts';
import { type AddressRange, ARCHITECTURE_PROPERTY, type Architecture } from '../../tree/nodes.ts';

export interface DraftNode {
  name: string;
  label?: string;
  /** Each value is the entries of a list, as source: `<&osc>`, `"xo"`. A flag has none. */
  readonly properties: Map<string, string[]>;
  readonly children: DraftNode[];
}

/** Plain data, so that a change can be tried on a copy. */
export interface Draft {
  readonly root: DraftNode;
  /** Of the driver's node. */
  readonly path: string;
  /** The addresses that are taken. */
  readonly ranges: AddressRange[];
}

/** An example's size is often too small, and a driver that strays from its registers crashes. */
export const GENEROUS_SIZE = 0x40_0000;
const FIRST_ADDRESS = 0x1000_0000;

export function quoted(text: string): string {
  const escaped = [...Buffer.from(text)].map((byte) =>
    byte < 0x20 || byte > 0x7e || '"\\'.includes(String.fromCharCode(byte))
      ? `\\x${byte.toString(16).padStart(2, '0')}`
      : String.fromCharCode(byte),
  );
  return `"${escaped.join('')}"`;
}

export const cells = (...numbers: number[]): string =>
  `<${numbers.map((number) => (number < 10 || number % 1000 === 0 ? number : printHex(number))).join(' ')}>`;

/** A value that refers to no node, or does so by number. */
export function plainValue({ value, layout }: Property): string[] {
  const groups = layout?.groups ?? [];
  if (value.length === 0) return [];
  if (groups.length === 0 && /^([ -~]+\0)+$/.test(Buffer.from(value).toString('latin1')))
    return decodeStrings(value).map(quoted);
  if ([...groups, value.length].some((at) => at % CELL_BYTES) || groups[0] !== 0)
    return [`[${Buffer.from(value).toString('hex')}]`];
  return groups.map((at, index) => cells(...decodeCells(value.subarray(at, groups[index + 1]))));
}

export function draftNode(name: string, properties: Readonly<Record<string, string[]>> = {}): DraftNode {
  return { name, properties: new Map(Object.entries(properties)), children: [] };
}

export function rootFor(architecture: Architecture, addressCells = 1, sizeCells = 1): DraftNode {
  return draftNode('/', {
    [ARCHITECTURE_PROPERTY]: [quoted(architecture)],
    '#address-cells': [cells(addressCells)],
    '#size-cells': [cells(sizeCells)],
  });
}

export function nodeAt({ root }: Draft, path: string): DraftNode | undefined {
  const below = (node: DraftNode | undefined, name: string) => node?.children.find((child) => child.name === name);
  return path.split('/').filter(Boolean).reduce(below, root);
}

const subtreeOf = (node: DraftNode): DraftNode[] => [node, ...node.children.flatMap(subtreeOf)];

/** Gives the node a label if it has none. */
export function referenceTo(draft: Draft, node: DraftNode, ...specifier: number[]): string {
  const taken = new Set(subtreeOf(draft.root).map(({ label }) => label));
  const stem = node.name
    .replace(/@.*/, '')
    .replace(/\W/g, '_')
    .replace(/^(?=\d)/, '_');
  for (let copy = 1; !node.label; copy++) {
    const label = copy > 1 ? `${stem}_${copy}` : stem;
    if (!taken.has(label)) node.label = label;
  }
  return `<${[`&${node.label}`, ...specifier].join(' ')}>`;
}

/** An entry of `reg`, for a child of the root. */
export function regEntry({ root }: Draft, { start, end }: AddressRange): string {
  const split = (number: number, count: string): number[] =>
    root.properties.get(count)?.[0] === cells(2) ? [Math.floor(number / 2 ** 32), number % 2 ** 32] : [number];
  return `<${[...split(start, '#address-cells'), ...split(end - start, '#size-cells')].map(printHex).join(' ')}>`;
}

export function freeRange({ ranges }: Pick<Draft, 'ranges'>): AddressRange {
  let start = FIRST_ADDRESS;
  while (ranges.some((other) => other.start < start + GENEROUS_SIZE && start < other.end)) start += GENEROUS_SIZE;
  const range = { start, end: start + GENEROUS_SIZE };
  ranges.push(range);
  return range;
}

function linesOf({ name, label, properties, children }: DraftNode): string[] {
  const body = [
    ...[...properties].map(([key, entries]) => (entries.length > 0 ? `${key} = ${entries.join(', ')};` : `${key};`)),
    ...children.flatMap(linesOf),
  ];
  return [`${label ? `${label}: ` : ''}${name} {`, ...body.map((line) => `\t${line}`), '};'];
}

export const printDraft = ({ root }: Pick<Draft, 'root'>): string => ['/dts-v1/;', ...linesOf(root), ''].join('\n');
