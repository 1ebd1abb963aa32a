/** The words with which a scenario describes nodes, devices, providers and parent data. */
import { type Form, INT, listOf, NAME, oneOf, orErrno, RATE, U32 } from './forms.ts';
import { LIMITS } from './limits.ts';
import { Misread, quote } from './line.ts';
import type { CallKeys, ParentData, Specifier, Value } from './syntax.ts';

export type KeyForms<Keys> = { readonly [Key in keyof Keys]?: Form<NonNullable<Keys[Key]>> };

function id(what: string, longest: number, isOptional = false): Form<string> {
  return {
    read(word) {
      if (!/^[A-Za-z0-9][\w.-]*$/.test(word)) {
        throw new Misread(`${what} is made of letters, digits and "_.-", not ${quote(word)}`, word);
      }
      if (word.length > longest) throw new Misread(`${what} has at most ${longest} characters`, word);
      if (word === 'none' && !isOptional) throw new Misread(`${what} cannot be "none", which stands for NULL`, word);
      return word;
    },
    print: (word) => word,
  };
}

export const NODE = id("a node's name", LIMITS.idLength);
export const DEVICE = id("a device's name", LIMITS.deviceNameLength);
export const LOOKUP = id("a lookup's name", LIMITS.idLength);
export const DEV_ID = id("a device's name", LIMITS.deviceNameLength, true);
export const CON_ID = id('a connection id', LIMITS.idLength, true);
const INPUT_NAME = id("an input's name", LIMITS.idLength);

/** A clock's name, `none` for NULL, or an error pointer. */
export const CLOCK_OR_ERROR: Form<Value> = {
  read: (word) => (/^-(E[A-Z0-9_]+|[1-9]\d{0,2})$/.test(word) ? orErrno(INT).read(word) : NAME.read(word)),
  print: (value) => (typeof value === 'string' ? value : orErrno(INT).print(value)),
};

const SPECIFIER: Form<Specifier> = {
  read(word) {
    if (word === 'none') return { args: [] };
    const [node = '', ...args] = word.split(':', 3);
    if (args.length > 1) throw new Misread(`expected NODE, NODE:NUMBER or none, not ${quote(word)}`, word);
    return { node: NODE.read(node), args: args.map(U32.read) };
  },
  print: ({ node = 'none', args }) => [node, ...args].join(':'),
};

const MEMBERS = { hw: NAME, fw_name: INPUT_NAME, name: NAME, index: INT };
const MEMBER = oneOf('member of clk_parent_data', ['hw', 'fw_name', 'name', 'index']);

const PARENT: Form<ParentData> = {
  read(word) {
    const parent: Record<string, Value> = {};
    for (const part of word.split(/(?<=\))\+/)) {
      const [, name = '', value = ''] = /^(\w+)\((.+)\)$/.exec(part) ?? [];
      if (!name) throw new Misread(`expected the likes of fw_name(ID)+name(CLOCK), not ${quote(part)}`, part);
      const member = MEMBER.read(name);
      if (member in parent) throw new Misread(`${member} is given twice`, part);
      parent[member] = MEMBERS[member].read(value);
    }
    return parent;
  },
  print: (parent) =>
    Object.entries(parent)
      .map(([member, value]) => `${member}(${value})`)
      .join('+'),
};

const list = <T>(item: Form<T>) => listOf(item, ',', LIMITS.parents);

export const PARENT_DATA = list(PARENT);
export const SPECIFIERS = list(SPECIFIER);
export const PROVIDED = list(CLOCK_OR_ERROR);

const CELLS = oneOf('number of cells', ['0', '1']);

export const NODE_KEYS: KeyForms<CallKeys> = {
  parent: NODE,
  cells: { read: (word) => Number(CELLS.read(word)), print: String },
  status: oneOf('status', ['okay', 'disabled']),
  clocks: SPECIFIERS,
  'clock-names': list(INPUT_NAME),
  'clock-ranges': oneOf('value', ['true']),
  'clock-output-names': list(NAME),
  'clock-indices': list(U32),
  'assigned-clocks': SPECIFIERS,
  'assigned-clock-parents': SPECIFIERS,
  'assigned-clock-rates': list({ read: U32.read, print: RATE.print }),
  'assigned-clock-rates-u64': list(RATE),
};

export const DEVICE_KEYS: KeyForms<CallKeys> = { node: NODE, parent: DEVICE };
