/** Adds to a draft one thing that a driver has looked for. */

import type { AgentEvent } from '../../agent/events.ts';
import { cells, type Draft, type DraftNode, draftNode, nodeAt, quoted } from './draft.ts';
import { type Chip, inputFrom, isDoneWithout, supplierFor, syscon } from './suppliers.ts';

export type Missing = Pick<AgentEvent<'missing'>, 'what' | 'node' | 'name' | 'entry'>;

const MOST_ENTRIES = 64;
const LISTS_BY_NAMES = new Map([
  ['clock-names', 'clocks'],
  ['reset-names', 'resets'],
  ['power-domain-names', 'power-domains'],
]);
/** What the kernel looks for in every node, whatever its driver. */
const NOT_THE_DRIVERS =
  /^(phandle$|name$|status$|compatible$|device_type$|ranges$|reg$|reg-io-width|hwlock|clock-(names|ranges|critical)$|clocks$|reset|power-domain|protected-clocks|msi-|numa-|wakeup-|nonposted|\w+-endian$|linux,)/;

export const isClock = ({ what, name }: Missing): boolean =>
  (what === 'name' && name === 'clock-names') || (what === 'phandle' && name === 'clocks');

export function inWords({ what, name, entry }: Missing): string {
  if (what === 'name') return `${name} "${entry}"`;
  if (what === 'node') return `a ${name} node`;
  return what === 'child' ? `a child ${name}` : name;
}

/** An entry that has a name must lie at the same index in both lists. */
function append(draft: Draft, chip: Chip, { properties }: DraftNode, list: string, name?: string): void {
  const entries = properties.get(list) ?? [];
  const index = entries.length;
  const specifier = list === 'resets' || list === 'power-domains' ? [index] : [0, 0].slice(index);
  const entry =
    list === 'clocks' ? inputFrom(draft, chip, name ?? `input${index}`) : supplierFor(draft, list, specifier);
  properties.set(list, [...entries, entry]);
  const [namesList] = [...LISTS_BY_NAMES].find(([, one]) => one === list) ?? [];
  if (name === undefined || !namesList) return;
  const names = properties.get(namesList) ?? [];
  properties.set(namesList, [...entries.map((_, at) => names[at] ?? quoted(`entry${at}`)), quoted(name)]);
}

function plausibleValue(name: string, { crystal }: Chip): string[] {
  if (/names?$|^label$/.test(name)) return [quoted('out0')];
  if (/freq|rate|hz$/.test(name)) return [`<${crystal}>`];
  return [cells(/offset|shift|ind(ex|ices)|\bid$/.test(name) ? 0 : 1)];
}

/** Undefined if it is nothing that a board here could give. The draft itself is left as it is. */
export function supplied(given: Draft, chip: Chip, { what, node: path, name, entry }: Missing): Draft | undefined {
  const draft = structuredClone(given);
  if (!/^\w[\w,.+-]{0,59}$/.test(name) || isDoneWithout(name)) return undefined;
  if (what === 'node') return syscon(draft, name) && draft;
  const node = `${path}/`.startsWith(`${draft.path}/`) ? nodeAt(draft, path) : undefined;
  if (!node) return undefined;
  const count = (list: string): number => node.properties.get(list)?.length ?? 0;
  const list = LISTS_BY_NAMES.get(name);
  if (what === 'name' && list && entry && !node.properties.get(name)?.includes(quoted(entry)))
    append(draft, chip, node, list, entry);
  else if (what === 'phandle' && Number(entry) < MOST_ENTRIES && Number(entry) >= count(name))
    while (count(name) <= Number(entry)) append(draft, chip, node, name);
  else if (what === 'more' && name === 'clocks') append(draft, chip, node, name);
  else if (what === 'child' && !nodeAt(draft, `${path}/${name}`)) node.children.push(draftNode(name));
  else if (what === 'property' && !NOT_THE_DRIVERS.test(name) && !node.properties.has(name))
    node.properties.set(name, plausibleValue(name, chip));
  else return undefined;
  return draft;
}
