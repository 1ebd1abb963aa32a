import * as clk from '../../../framework/clk/index.ts';
import type { ClkLookup } from '../../../framework/clk/lookup/clkdev-table.ts';
import { Device } from '../../../framework/device/index.ts';
import type { ErrPtr } from '../../../framework/kernel/err-ptr.ts';
import type { DeviceNode } from '../../../framework/of/live/device-node.ts';
import { addNode, setProperty } from '../../../framework/of/live/editing.ts';
import { encodeCells, encodeStrings } from '../../../framework/of/values.ts';
import { type Cell, propertiesOf } from '../language/node-properties.ts';
import type { CallKeys } from '../language/syntax.ts';
import { ImpossibleStep } from './impossible-step.ts';

type Table = readonly (clk.ClkHw | ErrPtr | null)[];

/** As in the export's C. The value shows where a malformed list has a phandle read as a number, or the reverse. */
const FIRST_PHANDLE = 0x4b000000;

function missing(kind: string, name: string): never {
  throw new ImpossibleStep(`there is no ${kind} "${name}"`);
}

/** The nodes, devices, providers and clkdev entries of a running case. */
export class Wiring {
  readonly #nodes = new Map<string, DeviceNode>();
  readonly #devices = new Map<string, Device>();
  readonly #lookups = new Map<string, ClkLookup>();
  /** By the name of their node, oldest first. */
  readonly #providers = new Map<string, Table[]>();

  node(name: string): DeviceNode {
    return this.#nodes.get(name) ?? missing('node', name);
  }

  device(name: string): Device {
    return this.#devices.get(name) ?? missing('device', name);
  }

  /** Makes the node if it is new, and sets its properties. */
  describeNode(name: string, keys: CallKeys): void {
    const known = this.#nodes.get(name);
    const phandle = known?.phandle ?? FIRST_PHANDLE + this.#nodes.size;
    const numberOf = (cell: Cell): number => {
      if (typeof cell === 'number') return cell;
      return cell === name ? phandle : this.node(cell).phandle;
    };
    const properties = propertiesOf(keys, !known).map((property) => ({
      name: property.name,
      value: 'cells' in property ? encodeCells(property.cells.map(numberOf)) : encodeStrings(property.strings),
    }));
    const node = known ?? this.#addNode(name, phandle, keys.parent);
    for (const property of properties) setProperty(node, property.name, property.value);
  }

  #addNode(name: string, phandle: number, parent: string | undefined): DeviceNode {
    const node = addNode(parent === undefined ? null : this.node(parent), name, phandle);
    this.#nodes.set(name, node);
    return node;
  }

  /** It is on no bus, so nothing probes it. */
  addDevice(name: string, { node, parent }: CallKeys): void {
    const of_node = node === undefined ? null : this.node(node);
    this.#devices.set(
      name,
      new Device({ init_name: name, of_node, parent: parent === undefined ? null : this.device(parent) }),
    );
  }

  addProvider(name: string, hws: Table): number {
    const node = this.node(name);
    const get = node.u32('#clock-cells') ? clk.of_clk_hw_onecell_get : () => hws[0];
    const error = clk.of_clk_add_hw_provider(node, get, { hws });
    if (!error) this.#providers.set(name, [...(this.#providers.get(name) ?? []), hws]);
    return error;
  }

  removeProvider(name: string): void {
    clk.of_clk_del_provider(this.node(name));
    this.#providers.get(name)?.pop();
  }

  addLookup(name: string, lookup: ClkLookup): void {
    this.#lookups.set(name, lookup);
  }

  dropLookup(name: string): void {
    clk.clkdev_drop(this.#lookups.get(name) ?? missing('lookup', name));
    this.#lookups.delete(name);
  }

  /** What would hand out `hw`, if anything would. */
  offering(hw: clk.ClkHw): string | undefined {
    if ([...this.#providers.values()].flat(2).includes(hw)) return 'a provider';
    return [...this.#lookups.values()].some(({ clk_hw }) => clk_hw === hw) ? 'a clkdev entry' : undefined;
  }
}
