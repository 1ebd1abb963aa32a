/** Nodes of the kernel's live devicetree. */
import { DeviceNode } from '../../../../framework/of/live/device-node.ts';
import type { OfDeviceId } from '../../../../framework/of/live/match.ts';
import type { OfPhandleArgs } from '../../../../framework/of/live/phandle.ts';
import type { Property } from '../../../../framework/of/tree.ts';
import { declareConstant } from '../c-table.ts';
import { bytesOf } from '../memory.ts';
import type { Session, Word } from '../session.ts';
import { native } from './functions.ts';
import { defineLive, objectType } from './objects.ts';
import { ADDRESS, DATA, INLINE_TEXT, INT, TEXT, U64, UINT, VOID } from './scalars.ts';
import { listOf, Struct } from './struct.ts';
import type { Type } from './type.ts';

const CELL_BITS = 32n;
const MOST_CELLS = declareConstant('MAX_PHANDLE_ARGS');

const keep = native('of_node_get', VOID, ADDRESS);

const NODE_FIELDS = new Struct<Record<'parent' | 'child' | 'sibling' | 'properties', Word> & NodeName>(
  'struct device_node',
  { full_name: TEXT, phandle: UINT, parent: ADDRESS, child: ADDRESS, sibling: ADDRESS, properties: ADDRESS },
);

interface NodeName {
  readonly full_name: string;
  readonly phandle: number;
}

const PROPERTY_FIELDS = new Struct<{ name: string; length: number; value: Word; next: Word }>('struct property', {
  name: TEXT,
  length: INT,
  value: ADDRESS,
  next: ADDRESS,
});

export function readProperty(session: Session, address: Word): Property & { readonly next: Word } {
  const { name, length, value, next } = PROPERTY_FIELDS.read(session, address);
  return { name, value: session.memory.read(value, length), next };
}

function propertiesAt(session: Session, address: Word): Map<string, Property> {
  const properties = new Map<string, Property>();
  for (let at = NODE_FIELDS.read(session, address, ['properties']).properties; at; ) {
    const { name, value, next } = readProperty(session, at);
    // The kernel makes this one up, for a node that has none.
    if (name !== 'name') properties.set(name, { name, value });
    at = next;
  }
  return properties;
}

/** Its properties and children are read anew each time, since an overlay may have changed them. */
class KernelNode extends DeviceNode {
  readonly #session: Session;
  readonly #address: Word;

  constructor(session: Session, address: Word) {
    const { full_name, parent } = NODE_FIELDS.read(session, address);
    super({ name: parent ? full_name : '', properties: [] }, NODE.fromC(session, parent) as DeviceNode | null);
    this.#session = session;
    this.#address = address;
    defineLive(this, 'properties', () => propertiesAt(session.innermost, address));
  }

  override get phandle(): number {
    return NODE_FIELDS.read(this.#session.innermost, this.#address, ['phandle']).phandle;
  }

  override get children(): DeviceNode[] {
    const session = this.#session.innermost;
    const children: DeviceNode[] = [];
    for (let at = NODE_FIELDS.read(session, this.#address, ['child']).child; at; ) {
      children.push(NODE.fromC(session, at) as DeviceNode);
      at = NODE_FIELDS.read(session, at, ['sibling']).sibling;
    }
    return children;
  }

  override child(fullName: string): DeviceNode | undefined {
    return this.children.find(({ full_name }) => full_name === fullName);
  }
}

/** As on the model a test counts no references, so each node that it sees is kept for good. */
export const NODE: ReturnType<typeof objectType<DeviceNode>> = objectType<DeviceNode>({
  send: ({ connection }) => connection.refuse('a node that is not in the live tree of this case'),
  receive(session, address, table) {
    keep(session, address);
    return table.add(new KernelNode(session, address), address);
  },
});

/** An argument whose reference the call uses up. */
export const SPENT_NODE: Type<Parameters<typeof NODE.toC>[1]> = {
  ...NODE,
  toC(session, node) {
    const address = NODE.toC(session, node);
    keep(session, address);
    return address;
  },
};

const SPECIFIER_FIELDS = new Struct<{ np: DeviceNode | null; args_count: number; args: Word }>(
  'struct of_phandle_args',
  { np: NODE, args_count: INT, args: U64 },
);

function readSpecifier(session: Session, address: Word): OfPhandleArgs {
  const { np, args_count, args } = SPECIFIER_FIELDS.read(session, address);
  const cells = bytesOf(args, 4 * Number(session.connection.constant(MOST_CELLS)));
  return { np, args: Array.from({ length: args_count }, (_, at) => cells.readUInt32LE(4 * at)) };
}

export const SPECIFIER: Type<OfPhandleArgs | null> = {
  isPointer: true,
  toC(session, specifier) {
    if (!specifier) return 0n;
    const args = specifier.args.reduceRight((word, cell) => (word << CELL_BITS) | BigInt(cell >>> 0), 0n);
    return SPECIFIER_FIELDS.create(session, { np: specifier.np, args_count: specifier.args.length, args });
  },
  fromC: (session, word) => (word ? readSpecifier(session, word) : null),
};

/** One that the call fills in. */
export const FOUND_SPECIFIER: Type<OfPhandleArgs | null> = {
  ...SPECIFIER,
  readBack: (session, word, specifier) => void (specifier && Object.assign(specifier, readSpecifier(session, word))),
};

export const matchFields = (data: Type): Struct<OfDeviceId> =>
  new Struct('struct of_device_id', { compatible: INLINE_TEXT, type: INLINE_TEXT, name: INLINE_TEXT, data });

export const MATCH_FIELDS = matchFields(DATA);
export const MATCHES = listOf(MATCH_FIELDS, (id: OfDeviceId) => id);
