/** The calls on a list of handles. */
import type { ClkBulkData } from '../../../../framework/clk/gating/bulk.ts';
import { IS_ERR } from '../../../../framework/kernel/err-ptr.ts';
import type { Out } from '../../../../framework/of/live/device-node.ts';
import { type Session, sessionState, type Word } from '../session.ts';
import { CLK } from '../types/clocks.ts';
import { DEVICE } from '../types/drivers.ts';
import { type Answer, alike, lengthOf, native } from '../types/functions.ts';
import { ADDRESS, INT, TEXT, VOID } from '../types/scalars.ts';
import { cell, lent, Struct } from '../types/struct.ts';
import { given } from '../types/type.ts';

type List = readonly ClkBulkData[];

const ENTRY = new Struct<ClkBulkData>('struct clk_bulk_data', { id: TEXT, clk: CLK });
const HANDLE = new Struct<{ clk: Word }>('struct clk_bulk_data', { clk: ADDRESS });

/** A managed call keeps the list, and clears it when the driver unbinds. */
const lists = sessionState((session) => {
  const addresses = new Map<List, Word>();
  session.listeners.add((event) => {
    if (event.kind !== 'freed') return;
    for (const list of addresses.keys())
      for (const entry of list) if (entry.clk && handles.get(entry) === event.address) entry.clk = null;
  });
  return addresses;
});

/** The address of the handle that the kernel has put in each entry. */
const handles = new WeakMap<ClkBulkData, Word>();

function readHandles(session: Session, address: Word, list: List): void {
  for (const [index, { clk }] of HANDLE.readList(session, address, list.length).entries()) {
    const entry = list[index] as ClkBulkData;
    if (clk === CLK.toC(session, entry.clk ?? null) && entry.clk !== undefined) continue;
    entry.clk = CLK.fromC(session, clk) as ClkBulkData['clk'];
    handles.set(entry, clk);
  }
}

const LIST = given<List>(
  (session, list) => {
    if (IS_ERR(list)) return BigInt(list.errno);
    const address =
      lists(session).get(list) ?? session.memory.allocateFreeable(ENTRY.size(session) * (list.length + 1));
    lists(session).set(list, address);
    for (const [index, { id = null, clk = null }] of list.entries())
      ENTRY.write(session, ENTRY.entry(session, address, index), { id, clk });
    return address;
  },
  { readBack: (session, address, list) => void (IS_ERR(list) || readHandles(session, address, list)) },
);

const NEW_LIST = lent(cell('struct clk_bulk_data *', ADDRESS));
const countClocks = native('of_clk_get_parent_count(dev_of_node($0))', INT, DEVICE);

/** One that makes the list itself. Not all of them return its length. */
function gettingAll(name: string): Answer {
  const get = native(name, INT, DEVICE, NEW_LIST);
  return (session, dev: unknown, out: Out<ClkBulkData[]>) => {
    const made = { value: 0n };
    const result = get(session, dev, made);
    if (result < 0 || !made.value) return result;
    const ids = ENTRY.readList(session, made.value, countClocks(session, dev));
    out.value = ids.map(({ id }) => ({ id }));
    readHandles(session, made.value, out.value);
    lists(session).set(out.value, made.value);
    return result;
  };
}

const putAll = native('clk_bulk_put_all', VOID, lengthOf(0), { ...LIST, readBack: undefined });

export const BULK_CALLS: Record<string, Answer> = {
  ...alike('clk_bulk_prepare clk_bulk_enable clk_bulk_prepare_enable', INT, lengthOf(0), LIST),
  ...alike('clk_bulk_unprepare clk_bulk_disable clk_bulk_disable_unprepare clk_bulk_put', VOID, lengthOf(0), LIST),
  ...alike(
    `clk_bulk_get clk_bulk_get_optional devm_clk_bulk_get devm_clk_bulk_get_optional devm_clk_bulk_get_enable
     devm_clk_bulk_get_optional_enable`,
    INT,
    DEVICE,
    lengthOf(1),
    LIST,
  ),
  ...Object.fromEntries(
    ['clk_bulk_get_all', 'devm_clk_bulk_get_all', 'devm_clk_bulk_get_all_enable', 'devm_clk_bulk_get_all_enabled'].map(
      (name) => [name, gettingAll(name)],
    ),
  ),
  clk_bulk_put_all(session, list: List) {
    putAll(session, list);
    lists(session).delete(list);
  },
};
