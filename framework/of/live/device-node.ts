import type { Place } from '../../input/input-error.ts';
import { AS_POINTER } from '../../kernel/vsprintf.ts';
import { joinPath, type Property, type TreeNode } from '../tree.ts';
import { asBuffer, CELL_BYTES, decodeCells, decodeStrings } from '../values.ts';

/** A node of the live tree. */
export class DeviceNode {
  /** The name with its unit address, as in `serial@1000`. */
  readonly full_name: string;
  readonly parent: DeviceNode | null;
  readonly place: Place | undefined;
  readonly properties = new Map<string, Property>();
  // Most nodes have no children, and an empty map is not cheap.
  #children: Map<string, DeviceNode> | undefined;
  #overlaid: Map<string, DeviceNode> | undefined;

  /** Takes the name and properties of `from`, and none of its children. */
  constructor(from: Omit<TreeNode, 'children'>, parent: DeviceNode | null) {
    this.full_name = from.name;
    this.parent = parent;
    this.place = from.place;
    for (const property of from.properties) this.properties.set(property.name, property);
  }

  static unflatten(from: TreeNode, parent: DeviceNode | null = null): DeviceNode {
    const node = new DeviceNode(from, parent);
    for (const child of from.children) {
      node.#children ??= new Map();
      node.#children.set(child.name, DeviceNode.unflatten(child, node));
    }
    return node;
  }

  /** The name without its unit address. */
  get name(): string {
    return this.full_name.replace(/@.*/s, '');
  }

  get path(): string {
    return this.parent ? joinPath(this.parent.path, this.full_name) : '/';
  }

  /** 0 for a node that has none. */
  get phandle(): number {
    return this.u32('phandle') ?? this.u32('linux,phandle') ?? 0;
  }

  /** In the kernel's order: it puts each node that an overlay adds before its siblings. */
  get children(): DeviceNode[] {
    const own = this.#children ? [...this.#children.values()] : [];
    return this.#overlaid ? [...this.#overlaid.values()].reverse().concat(own) : own;
  }

  child(fullName: string): DeviceNode | undefined {
    return this.#children?.get(fullName) ?? this.#overlaid?.get(fullName);
  }

  /** This node and all beneath it, parents first. */
  subtree(): DeviceNode[] {
    const nodes: DeviceNode[] = [];
    const visit = (node: DeviceNode): void => {
      nodes.push(node);
      node.children.forEach(visit);
    };
    visit(this);
    return nodes;
  }

  /** A property's first cell. */
  u32(name: string): number | undefined {
    const value = this.properties.get(name)?.value;
    return value && value.length >= CELL_BYTES ? asBuffer(value).readUInt32BE(0) : undefined;
  }

  cells(name: string): number[] | undefined {
    const value = this.properties.get(name)?.value;
    return value && decodeCells(value);
  }

  strings(name: string): string[] | undefined {
    const value = this.properties.get(name)?.value;
    return value && decodeStrings(value);
  }

  /** For overlays, as is `detach`. */
  attach(): void {
    if (!this.parent) return;
    this.parent.#overlaid ??= new Map();
    this.parent.#overlaid.set(this.full_name, this);
  }

  detach(): void {
    if (this.parent) this.parent.#overlaid?.delete(this.full_name);
  }

  toString(): string {
    return this.path;
  }

  [AS_POINTER](letters: string): string | undefined {
    if (!letters.startsWith('OF')) return undefined;
    const compatible = this.strings('compatible') ?? [];
    const parts: Record<string, string | number | undefined> = {
      // The kernel writes a slash before each name, and so nothing at all for the root.
      f: this.parent ? this.path : '',
      n: this.name,
      p: this.phandle,
      P: this.full_name || '/',
      c: compatible[0],
      C: compatible.map((entry) => `"${entry}"`).join(),
    };
    return [...(letters.slice(2) || 'f')].map((letter) => parts[letter]).join(':');
  }
}

/** The kernel's functions take a null node, and treat it as one that has nothing. */
export type MaybeNode = DeviceNode | null | undefined;

/** Stands for C's pointer to a result. A call that fails leaves `value` as it was. */
export interface Out<T> {
  value: T;
}
