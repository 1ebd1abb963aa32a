/** Turns a source's references into phandles and paths, and leaves an overlay's loader what it needs to finish the job. */
import { InputError } from '../../input/input-error.ts';
import { ByteWriter } from '../byte-writer.ts';
import type { Budget } from '../limits.ts';
import { encodeStrings } from '../values.ts';
import { unknownTarget } from './parser.ts';
import { Phandles } from './phandles.ts';
import type { Reference, SourceNode, SourceProperty, SourceTree } from './source-tree.ts';

function childOf(parent: SourceNode, name: string): SourceNode {
  return parent.children.get(name) ?? parent.addChild(name);
}

class Linker {
  readonly #tree: SourceTree;
  readonly #budget: Budget;
  readonly #phandles: Phandles;
  readonly #referenced = new Set<SourceNode>();

  constructor(tree: SourceTree, budget: Budget) {
    this.#tree = tree;
    this.#budget = budget;
    this.#phandles = new Phandles(tree);
  }

  resolveReferences(): void {
    for (const node of this.#tree.root.subtree()) {
      for (const property of node.properties.list()) if (property.references.length > 0) this.#resolve(property);
    }
  }

  omitUnreferenced(keepLabelled: boolean): void {
    for (const node of this.#tree.root.subtree()) {
      const wanted = this.#referenced.has(node) || (keepLabelled && node.labels.size > 0);
      if (node.omitIfUnreferenced && !wanted) this.#tree.delete(node);
    }
  }

  /** `/__symbols__`: the path of each label, for overlays to come. */
  addSymbols(): void {
    const { root } = this.#tree;
    for (const node of root.subtree().filter(({ labels }) => labels.size > 0)) {
      const symbols = childOf(root, '__symbols__');
      for (const label of this.#tree.labelsOf(node)) {
        if (!symbols.properties.get(label)) symbols.addProperty(label, this.#path(node));
      }
      this.#phandles.of(node);
    }
  }

  /** `/__fixups__` says where each outside label is used, and `/__local_fixups__` where the overlay's own phandles are. */
  addFixups(): void {
    const { root } = this.#tree;
    const outside = new Map<string, ByteWriter>();
    const local: { node: SourceNode; name: string; offsets: ByteWriter }[] = [];
    for (const node of root.subtree()) {
      for (const { name, references } of node.properties.list()) {
        const offsets = new ByteWriter();
        for (const { target, offset, place } of references) {
          if (this.#tree.find(target)) {
            offsets.cell(offset);
            continue;
          }
          if (target.includes('/'))
            throw new InputError(`an overlay can refer outside itself only by a label, not by ${target}`, place);
          const uses = outside.get(target) ?? new ByteWriter();
          outside.set(target, uses);
          uses.append(this.#path(node, `:${name}:${offset}`));
        }
        if (offsets.length > 0) local.push({ node, name, offsets });
      }
    }
    for (const [label, uses] of outside) childOf(root, '__fixups__').addProperty(label, uses.bytes);
    const mirror = (node: SourceNode): SourceNode =>
      node.parent ? childOf(mirror(node.parent), node.name) : childOf(root, '__local_fixups__');
    for (const { node, name, offsets } of local) mirror(node).addProperty(name, offsets.bytes);
  }

  #path(node: SourceNode, suffix = ''): Buffer {
    const bytes = encodeStrings([node.path + suffix]);
    this.#budget.spend('bytes of paths', bytes.length, node.place);
    return bytes;
  }

  /** Afterwards the property's references are its phandles alone, at their final offsets. */
  #resolve(property: SourceProperty): void {
    const out = new ByteWriter();
    const phandles: Reference[] = [];
    let copied = 0;
    for (const reference of property.references) {
      const { kind, target, offset, place } = reference;
      const node = this.#tree.find(target);
      if (!node && (kind === 'path' || !this.#tree.isOverlay)) throw unknownTarget(this.#tree, target, place);
      if (node) this.#referenced.add(node);
      out.append(property.bytes.subarray(copied, offset));
      copied = offset;
      if (kind === 'phandle') phandles.push({ ...reference, offset: out.length });
      if (node && kind === 'phandle') property.bytes.writeUInt32BE(this.#phandles.of(node), offset);
      else if (node) out.append(this.#path(node));
    }
    out.append(property.bytes.subarray(copied));
    if (out.length > property.bytes.length) [property.groups, property.macros] = [[], undefined];
    property.bytes = out.bytes;
    property.references = phandles;
  }
}

export function link(tree: SourceTree, budget: Budget, withSymbols: boolean): void {
  const linker = new Linker(tree, budget);
  linker.resolveReferences();
  linker.omitUnreferenced(withSymbols);
  if (withSymbols) linker.addSymbols();
  if (tree.isOverlay) linker.addFixups();
}
