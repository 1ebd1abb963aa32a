import { InputError, type Place } from '../../input/input-error.ts';
import { Budget, LIMITS } from '../limits.ts';
import type { Devicetree, Property, Reservation, TreeNode } from '../tree.ts';
import { asBuffer } from '../values.ts';
import { HEADER_BYTES, HEADER_FIELDS, type Header, MAGIC, OLDEST_VERSION, TAG, VERSION } from './format.ts';

export function isBlob(bytes: Uint8Array): boolean {
  return bytes.length >= 4 && asBuffer(bytes).readUInt32BE(0) === MAGIC;
}

function readHeader(bytes: Buffer, place: Place): Header {
  const refuse = (reason: string): never => {
    throw new InputError(reason, place);
  };
  if (!isBlob(bytes)) refuse('it is no devicetree blob: it does not start with d00dfeed');
  if (bytes.length < HEADER_BYTES) refuse(`the blob is cut off: it ends inside its header, at byte ${bytes.length}`);
  const header = Object.fromEntries(
    HEADER_FIELDS.map((field, cell) => [field, bytes.readUInt32BE(4 * cell)]),
  ) as Header;
  if (header.version < OLDEST_VERSION || header.lastCompatibleVersion > VERSION) {
    refuse(`the blob has version ${header.version}; versions ${OLDEST_VERSION} and ${VERSION} can be read`);
  }
  if (header.totalSize > bytes.length) {
    refuse(`the blob is cut off: its header promises ${header.totalSize} bytes, and there are ${bytes.length}`);
  }
  // Version 16 does not say where the structure block ends.
  if (header.version < VERSION) header.structureSize = Math.max(0, header.totalSize - header.structureAt);
  return header;
}

/** A cursor over one of the blob's three blocks. */
class Block {
  at: number;
  readonly #end: number;

  constructor(
    readonly name: string,
    readonly blob: Buffer,
    readonly place: Place,
    readonly start: number,
    size: number,
  ) {
    this.at = start;
    this.#end = start + size;
    if (start < HEADER_BYTES || size < 0 || this.#end > blob.length)
      this.fail(`the ${name} block lies outside the blob`);
  }

  fail(reason: string): never {
    throw new InputError(`bad blob at byte ${this.at}: ${reason}`, this.place);
  }

  /** Also skips the padding that follows. */
  take(size: number): Buffer {
    if (this.at + size > this.#end) this.fail(`the ${this.name} block ends too soon`);
    const bytes = this.blob.subarray(this.at, this.at + size);
    this.at += size + (-size & 3);
    return bytes;
  }

  cell(): number {
    return this.take(4).readUInt32BE(0);
  }

  string(): string {
    const length = this.blob.subarray(this.at, Math.min(this.#end, this.at + LIMITS.nameLength + 1)).indexOf(0);
    if (length < 0) this.fail(`a name runs past the ${this.name} block, or the limit of ${LIMITS.nameLength} bytes`);
    return this.take(length + 1).toString('utf8', 0, length);
  }
}

function readReservations(block: Block, budget: Budget): Reservation[] {
  const reservations: Reservation[] = [];
  for (;;) {
    const entry = block.take(16);
    const [address, size] = [entry.readBigUInt64BE(0), entry.readBigUInt64BE(8)];
    if (address === 0n && size === 0n) return reservations;
    budget.spend('nodes, properties and references', 1, block.place);
    reservations.push({ address, size });
  }
}

function nextTag(structure: Block): number {
  let tag = structure.cell();
  while (tag === TAG.nop) tag = structure.cell();
  return tag;
}

function readNode(structure: Block, strings: Block, budget: Budget, depth: number): TreeNode {
  if (depth > LIMITS.nodeDepth) structure.fail(`nodes nest deeper than the limit of ${LIMITS.nodeDepth}`);
  const { place } = structure;
  const name = structure.string();
  const properties = new Map<string, Property>();
  const children = new Map<string, TreeNode>();
  const add = <Member extends { name: string }>(members: Map<string, Member>, member: Member): void => {
    if (members.has(member.name)) structure.fail(`node "${name || '/'}" has "${member.name}" twice`);
    budget.spend('nodes, properties and references', 1, place);
    members.set(member.name, member);
  };
  for (let tag = nextTag(structure); tag !== TAG.endNode; tag = nextTag(structure)) {
    if (tag === TAG.beginNode) {
      add(children, readNode(structure, strings, budget, depth + 1));
    } else if (tag === TAG.property) {
      const size = structure.cell();
      strings.at = strings.start + structure.cell();
      add(properties, { name: strings.string(), value: structure.take(size), place });
    } else {
      structure.fail(`unexpected tag 0x${tag.toString(16)} in node "${name || '/'}"`);
    }
  }
  return { name, properties: [...properties.values()], children: [...children.values()], place };
}

/** Reads a `.dtb` or `.dtbo`. The tree's values are views of `bytes`. */
export function readBlob(bytes: Uint8Array, file: string): Devicetree {
  const place = { file };
  const header = readHeader(asBuffer(bytes), place);
  const blob = asBuffer(bytes).subarray(0, header.totalSize);
  const { reservationsAt } = header;
  const budget = new Budget();
  const reserved = new Block('reservation', blob, place, reservationsAt, blob.length - reservationsAt);
  const structure = new Block('structure', blob, place, header.structureAt, header.structureSize);
  const strings = new Block('strings', blob, place, header.stringsAt, header.stringsSize);
  if (nextTag(structure) !== TAG.beginNode) structure.fail('there is no root node');
  const root = readNode(structure, strings, budget, 0);
  if (nextTag(structure) !== TAG.end) structure.fail('something follows the root node');
  return { root, reservations: readReservations(reserved, budget), bootCpu: header.bootCpu };
}
