/** The tree while its source is being read, when nodes can still be reopened, deleted and brought back. */
import { InputError, type Place } from '../../input/input-error.ts';
import { joinPath } from '../tree.ts';

/** `&label` or `&{/path}` in a value: a phandle inside `<>`, and the node's path outside. */
export interface Reference {
  readonly kind: 'phandle' | 'path';
  readonly target: string;
  readonly offset: number;
  readonly place: Place;
}

export interface Value {
  bytes: Buffer;
  references: readonly Reference[];
  /** The offset of each `<`. */
  groups: readonly number[];
  macros: ReadonlyMap<number, string> | undefined;
}

export interface SourceProperty extends Value {
  readonly name: string;
  place: Place;
}

/**
 * A node's properties, or its children. One that is deleted keeps its position, and returns to it if it is defined
 * again; phandles are numbered in that order. A name can be here twice, which is a fault only if both outlive the source.
 */
class Members<Member extends { readonly name: string }> {
  readonly #all: Member[] = [];
  readonly #first = new Map<string, Member>();
  readonly living = new Set<Member>();

  /** The deleted ones count too. */
  get size(): number {
    return this.#all.length;
  }

  add(member: Member, alive = true): Member {
    this.#all.push(member);
    if (!this.#first.has(member.name)) this.#first.set(member.name, member);
    if (alive) this.living.add(member);
    return member;
  }

  /** What a later definition or deletion of `name` acts on, even if it is deleted. */
  first(name: string): Member | undefined {
    return this.#first.get(name);
  }

  get(name: string): Member | undefined {
    const first = this.first(name);
    return !first || this.living.has(first) ? first : this.list().find((member) => member.name === name);
  }

  list(): Member[] {
    return this.living.size === this.#all.length
      ? this.#all.slice()
      : this.#all.filter((member) => this.living.has(member));
  }
}

export class SourceNode {
  readonly properties = new Members<SourceProperty>();
  readonly children = new Members<SourceNode>();
  /** Every label that it has had. */
  readonly labels = new Set<string>();
  readonly depth: number;
  /** Among its siblings. */
  readonly position: number;
  omitIfUnreferenced = false;

  constructor(
    readonly name: string,
    readonly parent: SourceNode | undefined,
    readonly place: Place,
  ) {
    this.depth = parent ? parent.depth + 1 : 0;
    this.position = parent?.children.size ?? 0;
  }

  get path(): string {
    return this.parent ? joinPath(this.parent.path, this.name) : '/';
  }

  get alive(): boolean {
    return this.parent?.children.living.has(this) ?? true;
  }

  addChild(name: string, place: Place = this.place): SourceNode {
    return this.children.add(new SourceNode(name, this, place));
  }

  addProperty(name: string, bytes: Buffer, references: readonly Reference[] = []): void {
    this.properties.add({ name, bytes, references, groups: [], macros: undefined, place: this.place });
  }

  /** This node and the living ones beneath it, parents first. */
  subtree(into: SourceNode[] = []): SourceNode[] {
    into.push(this);
    for (const child of this.children.list()) child.subtree(into);
    return into;
  }
}

/** Whether a walk of the tree meets `a` before `b`. */
function precedes(a: SourceNode, b: SourceNode): boolean {
  if (!a.parent || !b.parent) return !a.parent;
  if (a.depth > b.depth) return a.parent !== b && precedes(a.parent, b);
  if (b.depth > a.depth) return b.parent === a || precedes(a, b.parent);
  return a.parent === b.parent ? a.position < b.position : precedes(a.parent, b.parent);
}

/** Sources do move a label, by giving it to a second node and then deleting the first. */
const MAX_LABEL_HOLDERS = 16;

export class SourceTree {
  readonly root: SourceNode;
  /** The nodes that hold each label now, and where each was given it. */
  readonly #holders = new Map<string, Map<SourceNode, Place>>();

  constructor(
    readonly isOverlay: boolean,
    place: Place,
  ) {
    this.root = new SourceNode('', undefined, place);
  }

  get labels(): Iterable<string> {
    return [...this.#holders].filter(([, holders]) => holders.size > 0).map(([label]) => label);
  }

  addLabel(node: SourceNode, label: string, place: Place): void {
    node.labels.add(label);
    const holders = this.#holders.get(label) ?? new Map<SourceNode, Place>();
    this.#holders.set(label, holders.set(node, place));
    if (holders.size > MAX_LABEL_HOLDERS) this.checkLabels();
  }

  labelsOf(node: SourceNode): string[] {
    return [...node.labels].filter((label) => this.#holders.get(label)?.has(node)).reverse();
  }

  checkLabels(): void {
    for (const [label, [first, second]] of this.#holders) {
      if (!first || !second) continue;
      const [{ path }, { file, line }] = first;
      throw new InputError(`the label "${label}" is on ${path} already (${file}:${line})`, second[1]);
    }
  }

  delete(node: SourceNode): void {
    for (const child of node.children.living) this.delete(child);
    for (const label of node.labels) this.#holders.get(label)?.delete(node);
    node.properties.living.clear();
    node.parent?.children.living.delete(node);
  }

  /** `target` is `label`, `/path` or `label/path`. */
  find(target: string): SourceNode | undefined {
    const [label = '', ...names] = target.split('/');
    let node = target.startsWith('/') ? this.root : this.#holder(label);
    for (const name of names) if (name) node = node?.children.get(name);
    return node;
  }

  #holder(label: string): SourceNode | undefined {
    const holders = this.#holders.get(label);
    if (holders && holders.size > 1) return [...holders.keys()].reduce((a, b) => (precedes(a, b) ? a : b));
    return holders?.keys().next().value;
  }
}
