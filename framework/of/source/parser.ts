import { didYouMean } from '../../input/did-you-mean.ts';
import { InputError, type Place } from '../../input/input-error.ts';
import { type Budget, LIMITS } from '../limits.ts';
import type { Reservation } from '../tree.ts';
import { encodeCells, encodeStrings, UNRESOLVED_PHANDLE } from '../values.ts';
import type { Includes } from './includes.ts';
import type { Scanner } from './scanner.ts';
import { SourceNode, SourceTree, type Value } from './source-tree.ts';
import { readLabels, readReference, ValueReader, withinNameLimit } from './value.ts';

const NAME = /\\?[\w,.+*#?@-]+/y;
const noValue = (): Value => ({ bytes: Buffer.alloc(0), references: [], groups: [], macros: undefined });

export function unknownTarget(tree: SourceTree, target: string, place: Place): InputError {
  if (target.includes('/')) return new InputError(`there is no node at ${target}`, place);
  return new InputError(`no node has the label "${target}"${didYouMean(target, tree.labels)}`, place);
}

/** Whether the source is an overlay. */
function readHeaders(scanner: Scanner): boolean {
  let isOverlay = false;
  if (!scanner.sees('/dts-v1/'))
    scanner.expected('"/dts-v1/;", which starts a devicetree or an overlay (a .dtsi has none)');
  while (scanner.accept('/dts-v1/')) {
    scanner.expect(';');
    if (!scanner.accept('/plugin/')) continue;
    scanner.expect(';');
    isOverlay = true;
  }
  return isOverlay;
}

/** Reads a whole source, merging each definition into the tree as it comes. */
export class Parser {
  readonly tree: SourceTree;
  readonly reservations: Reservation[] = [];
  readonly #scanner: Scanner;
  readonly #values: ValueReader;
  readonly #budget: Budget;
  #fragments = 0;

  constructor(scanner: Scanner, includes: Includes) {
    this.#scanner = scanner;
    this.#values = new ValueReader(scanner, includes);
    this.#budget = includes.budget;
    this.tree = new SourceTree(readHeaders(scanner), scanner.place);
  }

  parse(): void {
    const scanner = this.#scanner;
    for (readLabels(scanner); scanner.accept('/memreserve/'); readLabels(scanner)) {
      this.reservations.push({ address: this.#values.number(), size: this.#values.number() });
      scanner.expect(';');
    }
    this.#definition(true);
    while (!scanner.atEnd) this.#definition(false);
  }

  #definition(isFirst: boolean): void {
    const scanner = this.#scanner;
    const { place } = scanner;
    const labels = readLabels(scanner);
    if (scanner.accept('/delete-node/')) {
      this.tree.delete(this.#existingNode());
      scanner.expect(';');
    } else if (scanner.accept('/omit-if-no-ref/')) {
      this.#existingNode().omitIfUnreferenced = true;
      scanner.expect(';');
    } else if (labels.length > 0) {
      const node = this.#existingNode();
      for (const label of labels) this.tree.addLabel(node, label, place);
      this.#body(node, false);
    } else if (scanner.match(/\/(?![\w-])/y)) {
      this.#body(this.tree.root, isFirst);
    } else {
      const target = readReference(scanner) ?? scanner.expected('"/ {" or "&label {"');
      const node = this.tree.isOverlay && target.startsWith('/') ? undefined : this.tree.find(target);
      if (!node && !this.tree.isOverlay) throw unknownTarget(this.tree, target, place);
      this.#body(node ?? this.#fragment(target, place), !node);
    }
  }

  #existingNode(): SourceNode {
    const { place } = this.#scanner;
    const target = readReference(this.#scanner) ?? this.#scanner.expected('a &reference');
    const node = this.tree.find(target);
    if (!node) throw unknownTarget(this.tree, target, place);
    return node;
  }

  /** What `&label { … }` stands for in an overlay, when the label is not the overlay's own. */
  #fragment(target: string, place: Place): SourceNode {
    this.#budget.spend('nodes, properties and references', 3, place);
    const fragment = this.tree.root.addChild(`fragment@${this.#fragments++}`, place);
    if (target.startsWith('/')) fragment.addProperty('target-path', encodeStrings([target]));
    else
      fragment.addProperty('target', encodeCells([UNRESOLVED_PHANDLE]), [
        { kind: 'phandle', target, offset: 0, place },
      ]);
    return fragment.addChild('__overlay__');
  }

  #name(): string {
    const scanner = this.#scanner;
    const name = scanner.match(NAME) ?? scanner.expected('a property, a node or "}"');
    this.#budget.spend('nodes, properties and references', 1, scanner.lastPlace);
    return withinNameLimit(scanner, name.startsWith('\\') ? name.slice(1) : name);
  }

  /** As in dtc, a node's first definition is taken as it stands: only a later one replaces or deletes anything. */
  #body(node: SourceNode, isFirst: boolean): void {
    const scanner = this.#scanner;
    if (node.depth > LIMITS.nodeDepth) scanner.fail(`nodes nest deeper than the limit of ${LIMITS.nodeDepth}`);
    scanner.expect('{');
    const opened = scanner.lastPlace;
    let hasChildren = false;
    while (!scanner.accept('}')) {
      if (scanner.atEnd) scanner.fail(`the "{" of ${node.path} is never closed`, opened);
      const { place } = scanner;
      const isChild = this.#member(node, isFirst);
      if (hasChildren && !isChild) scanner.fail('properties must come before child nodes', place);
      hasChildren = isChild;
    }
    scanner.expect(';');
  }

  /** Returns whether it was about a child, and not a property. */
  #member(node: SourceNode, isFirst: boolean): boolean {
    const scanner = this.#scanner;
    let labels = readLabels(scanner);
    const omit = scanner.accept('/omit-if-no-ref/');
    if (omit) labels = labels.concat(readLabels(scanner));
    const deletion = scanner.match(/\/delete-(?:node|property)\//y);
    const { place } = scanner;
    const name = this.#name();
    if (!deletion && (omit || scanner.sees('{'))) {
      this.#child(node, name, { isFirst, labels, omit, place });
      return true;
    }
    if (deletion === '/delete-node/') this.#deleteChild(node, name, isFirst);
    else if (deletion) this.#deleteProperty(node, name, isFirst);
    else this.#property(node, name, isFirst, place);
    scanner.expect(';');
    return deletion === '/delete-node/';
  }

  #child(
    parent: SourceNode,
    name: string,
    given: { isFirst: boolean; labels: string[]; omit: boolean; place: Place },
  ): void {
    const known = given.isFirst ? undefined : parent.children.first(name);
    const child = known ?? parent.addChild(name, given.place);
    parent.children.living.add(child);
    if (!known) child.omitIfUnreferenced = given.omit;
    // The order decides that of /__symbols__.
    for (const label of known ? given.labels : given.labels.reverse()) this.tree.addLabel(child, label, given.place);
    this.#body(child, !known);
  }

  #property({ properties }: SourceNode, name: string, isFirst: boolean, place: Place): void {
    const value = this.#scanner.accept('=') ? this.#values.value() : noValue();
    const known = isFirst ? undefined : properties.first(name);
    if (known) properties.living.add(Object.assign(known, value, { place }));
    else properties.add({ name, ...value, place });
  }

  #deleteChild(parent: SourceNode, name: string, isFirst: boolean): void {
    const child = parent.children.first(name);
    if (isFirst) parent.children.add(new SourceNode(name, parent, this.#scanner.lastPlace), false);
    else if (child) this.tree.delete(child);
  }

  #deleteProperty({ properties, place }: SourceNode, name: string, isFirst: boolean): void {
    const property = properties.first(name);
    if (isFirst) properties.add({ name, ...noValue(), place }, false);
    else if (property) properties.living.delete(property);
  }
}
