import type { DeviceNode } from '../../../framework/of/index.ts';
import { type Reference, referencesIn } from './devicetree-references.ts';

const CLOCK_LISTS = ['clocks', 'assigned-clocks', 'assigned-clock-parents'];

const keyOf = ({ provider, cells }: Reference): string => `${provider.path} ${cells}`;

/** What a devicetree's author called its nodes, and its providers' outputs. */
export class AuthorsNames {
  readonly #labels: ReadonlyMap<string | undefined, string>;
  readonly #macros = new Map<string, Reference['macros']>();

  constructor(root: DeviceNode) {
    const symbols = root.child('__symbols__');
    const labels = [...(symbols?.properties.keys() ?? [])].reverse();
    this.#labels = new Map(labels.map((label) => [symbols?.strings(label)?.[0], label]));
    // Disabled nodes too: an output that one node gives as a number, another may give as a macro.
    for (const node of root.subtree()) {
      for (const reference of CLOCK_LISTS.flatMap((list) => referencesIn(node, list, '', []))) {
        if (!reference?.macros?.some(Boolean) || this.#macros.has(keyOf(reference))) continue;
        this.#macros.set(keyOf(reference), reference.macros);
      }
    }
  }

  /** Its first label. A blob has labels only if it was compiled for overlays. */
  label(node: DeviceNode): string | undefined {
    return this.#labels.get(node.path);
  }

  /** From best to worst: `IMX8MP_CLK_SAI2`, `clk:IMX8MP_CLK_SAI2`. A macro among several cells is no name by itself. */
  ofOutput(reference: Reference, provider: string): string[] {
    const macros = this.#macros.get(keyOf(reference));
    if (!macros) return [];
    const cells = reference.cells.map((cell, index) => macros[index] ?? cell).join(':');
    return [...(macros.length === 1 ? [cells] : []), `${provider}:${cells}`];
  }
}
