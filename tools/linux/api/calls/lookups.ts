/** How clocks are offered and found: providers in the devicetree, and clkdev. */
import type { ClkLookup } from '../../../../framework/clk/lookup/clkdev-table.ts';
import type { ClkOfDeclaration } from '../../../../framework/clk/lookup/of-init.ts';
import type { ClkHwOnecellData, ClkOnecellData } from '../../../../framework/clk/lookup/of-providers.ts';
import { vsprintf } from '../../../../framework/kernel/vsprintf.ts';
import { declareConstant } from '../c-table.ts';
import type { Session } from '../session.ts';
import { ANY_HW, CLK } from '../types/clocks.ts';
import { DEVICE } from '../types/drivers.ts';
import { type Answer, alike, callback, native, natives } from '../types/functions.ts';
import { matchFields, NODE, SPECIFIER } from '../types/nodes.ts';
import { objectType } from '../types/objects.ts';
import { ADDRESS, BITS, BOOL, DATA, INT, int, TEXT, UINT, VOID } from '../types/scalars.ts';
import { cell, copied, lent, listOf, listOfCells, Struct } from '../types/struct.ts';
import { given, type Type } from '../types/type.ts';

const INDEX = int('index');
const GIVES_HW = callback(ANY_HW, SPECIFIER, DATA);

const HW_CELL = cell('struct clk_hw *', ANY_HW);
const HW_COUNT = new Struct<{ num: number }>('struct clk_hw_onecell_data', { num: UINT });
const FIRST_HW = declareConstant('offsetof(struct clk_hw_onecell_data, hws)');

/** Laid out for each lookup, so that what a test has put in the list since is there. */
const HW_ONECELL = given<ClkHwOnecellData>((session, { hws, num = hws.length }) => {
  const offset = session.connection.constant(FIRST_HW);
  const address = session.memory.allocate(Number(offset) + HW_CELL.size(session) * Math.max(num, hws.length));
  HW_COUNT.write(session, address, { num });
  for (const [at, value] of hws.entries())
    HW_CELL.write(session, HW_CELL.entry(session, address + offset, at), { value });
  return address;
});

const CLK_ONECELL = copied(
  new Struct<ClkOnecellData>('struct clk_onecell_data', { clks: listOfCells('struct clk *', CLK), clk_num: UINT }),
  ({ clks, clk_num = clks.length }) => ({ clks: Array.from({ length: clk_num }, (_, at) => clks[at]), clk_num }),
);

const NAME_CELL = cell('const char *', TEXT);
const fillNames = native('of_clk_parent_fill', INT, NODE, ADDRESS, UINT);

function of_clk_parent_fill(session: Session, np: unknown, parents: (string | null)[], size = parents.length): number {
  const list = NAME_CELL.createList(session, [], size);
  const count = fillNames(session, np, list, size);
  // It also writes the null at which it stops.
  for (const [at, { value }] of NAME_CELL.readList(session, list, Math.min(count + 1, size)).entries())
    parents[at] = value;
  return count;
}

const DECLARATIONS = listOf(matchFields(callback(VOID, NODE)), (declaration: ClkOfDeclaration) => declaration);

const LOOKUP_FIELDS = new Struct<ClkLookup>('struct clk_lookup', {
  dev_id: TEXT,
  con_id: TEXT,
  clk: CLK,
  clk_hw: ANY_HW,
});

const LOOKUP = objectType<ClkLookup>({
  send(session, lookup, table) {
    const address = session.memory.allocateFreeable(LOOKUP_FIELDS.size(session));
    LOOKUP_FIELDS.write(session, address, table.add(lookup, address));
    session.holdsFixture = true;
  },
  receive: (session, address, table) => table.add(LOOKUP_FIELDS.read(session, address), address),
});

const addLookup = native('clkdev_add', VOID, LOOKUP);
const addTable = native('clkdev_add_table', VOID, LOOKUP, UINT);
const dropLookup = native('clkdev_drop', VOID, LOOKUP);

function refreshLookup(session: Session, lookup: ClkLookup): void {
  Object.assign(lookup, LOOKUP_FIELDS.read(session, LOOKUP.toC(session, lookup), ['clk_hw']));
}

/** The device's name is a format. */
function creatingLookup(name: string, clock: Type): Answer {
  const create = native(`${name}($0, $1, $2 ? "%s" : NULL, (char *)$2)`, LOOKUP, clock, TEXT, TEXT);
  return (session, of: unknown, con_id: unknown, format: string | null, ...args: unknown[]) =>
    create(session, of, con_id, format && vsprintf(format, args));
}

export const LOOKUP_CALLS: Record<string, Answer> = {
  ...alike('of_fixed_clk_setup of_fixed_factor_clk_setup of_clk_del_provider', VOID, NODE),
  ...natives({
    of_clk_add_hw_provider: [INT, NODE, GIVES_HW, DATA],
    devm_of_clk_add_hw_provider: [INT, DEVICE, GIVES_HW, DATA],
    of_clk_add_provider: [INT, NODE, callback(CLK, SPECIFIER, DATA), DATA],
    of_clk_hw_simple_get: [ANY_HW, SPECIFIER, ANY_HW],
    of_clk_src_simple_get: [CLK, SPECIFIER, CLK],
    of_clk_hw_onecell_get: [ANY_HW, SPECIFIER, HW_ONECELL],
    of_clk_src_onecell_get: [CLK, SPECIFIER, CLK_ONECELL],
    of_clk_get_hw: [ANY_HW, NODE, INDEX, TEXT],
    of_clk_get_parent_count: [UINT, NODE],
    of_clk_get_parent_name: [TEXT, NODE, INDEX],
    of_clk_detect_critical: [INT, NODE, INDEX, lent(cell('unsigned long', BITS))],
    of_clk_set_defaults: [INT, NODE, BOOL],
    of_clk_init: [VOID, DECLARATIONS],
    clk_register_clkdev: [INT, CLK, TEXT, TEXT],
    clk_hw_register_clkdev: [INT, ANY_HW, TEXT, TEXT],
    devm_clk_hw_register_clkdev: [INT, DEVICE, ANY_HW, TEXT, TEXT],
    clk_add_alias: [INT, TEXT, TEXT, TEXT, DEVICE],
  }),
  of_clk_parent_fill,
  clkdev_create: creatingLookup('clkdev_create', CLK),
  clkdev_hw_create: creatingLookup('clkdev_hw_create', ANY_HW),
  clkdev_add(session, lookup: ClkLookup) {
    addLookup(session, lookup);
    refreshLookup(session, lookup);
  },
  // An entry at a time, so that each can be dropped.
  clkdev_add_table(session, table: readonly ClkLookup[], num: number = table.length) {
    for (const lookup of table.slice(0, num)) {
      addTable(session, lookup, 1);
      refreshLookup(session, lookup);
    }
  },
  clkdev_drop(session, lookup: ClkLookup) {
    dropLookup(session, lookup);
    LOOKUP.table(session).forget(LOOKUP.toC(session, lookup));
  },
};
