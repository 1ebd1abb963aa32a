import { InputError } from '../../input/input-error.ts';
import { CELL_BYTES, encodeCells, UNRESOLVED_PHANDLE } from '../values.ts';
import type { SourceNode, SourceProperty, SourceTree } from './source-tree.ts';

/** Numbers nodes as dtc does: from 1, in the order asked, around the numbers that the source chose. */
export class Phandles {
  readonly #byNode = new Map<SourceNode, number>();
  readonly #byNumber = new Map<number, SourceNode>();
  #next = 1;

  constructor(tree: SourceTree) {
    for (const node of tree.root.subtree()) {
      for (const name of ['phandle', 'linux,phandle']) {
        const property = node.properties.get(name);
        if (property) this.#takeExplicit(tree, node, property);
      }
    }
  }

  of(node: SourceNode): number {
    const known = this.#byNode.get(node);
    if (known !== undefined) return known;
    while (this.#byNumber.get(this.#next)?.alive) this.#next++;
    this.#assign(node, this.#next);
    if (!node.properties.get('phandle')) node.addProperty('phandle', encodeCells([this.#next]));
    return this.#next;
  }

  #assign(node: SourceNode, phandle: number): void {
    this.#byNode.set(node, phandle);
    this.#byNumber.set(phandle, node);
  }

  #takeExplicit(tree: SourceTree, node: SourceNode, { name, bytes, references, place }: SourceProperty): void {
    const refuse = (reason: string): never => {
      throw new InputError(`${name} ${reason}`, place);
    };
    if (bytes.length !== CELL_BYTES) refuse('must be one cell');
    if (references.some(({ target }) => tree.find(target) !== node)) refuse('refers to another node');
    // A reference to the node itself only asks for it to have a phandle.
    if (references.length > 0) return;
    const phandle = bytes.readUInt32BE();
    const holder = this.#byNumber.get(phandle) ?? node;
    if (phandle === 0 || phandle === UNRESOLVED_PHANDLE) refuse(`cannot be 0x${phandle.toString(16)}`);
    if (holder !== node) refuse(`${phandle} belongs to ${holder.path} already`);
    if ((this.#byNode.get(node) ?? phandle) !== phandle) refuse("differs from the node's phandle");
    this.#assign(node, phandle);
  }
}
