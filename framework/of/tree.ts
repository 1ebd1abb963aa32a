import type { Place } from '../input/input-error.ts';

/** A devicetree as plain data: what the source and blob readers give, and what the blob writer takes. */
export interface Devicetree {
  readonly root: TreeNode;
  readonly reservations: readonly Reservation[];
  readonly bootCpu: number;
}

export interface TreeNode {
  /** With its unit address. The root's is empty. */
  readonly name: string;
  readonly properties: readonly Property[];
  readonly children: readonly TreeNode[];
  readonly place?: Place;
}

export interface Property {
  readonly name: string;
  readonly value: Uint8Array;
  readonly place?: Place;
  /** A blob has none. */
  readonly layout?: Layout;
}

/** How a value was written in its source, as byte offsets into it. */
export interface Layout {
  /** Where each `<` opened. */
  readonly groups: readonly number[];
  /** Where each `&reference` to a phandle stood. */
  readonly phandles: readonly number[];
  /** Where a number was written as a macro, such as `IMX8MP_CLK_SAI2`. */
  readonly macros?: ReadonlyMap<number, string>;
}

/** A `/memreserve/` entry. */
export interface Reservation {
  readonly address: bigint;
  readonly size: bigint;
}

export function joinPath(parentPath: string, name: string): string {
  return parentPath === '/' ? `/${name}` : `${parentPath}/${name}`;
}

/** Whether it has fragments, to be applied to a board. */
export function isOverlay({ root }: Devicetree): boolean {
  return root.children.some((fragment) => fragment.children.some(({ name }) => name === '__overlay__'));
}
