/** Handles and `clk_hw`s. */
import type { Clk, ClkHw } from '../../../../framework/clk/contracts.ts';
import { oops } from '../../../../framework/kernel/oops.ts';
import { currentKernel } from '../../../../framework/kernel/state.ts';
import { AS_POINTER } from '../../../../framework/kernel/vsprintf.ts';
import { declareConstant } from '../c-table.ts';
import { type Session, sessionState, type Word } from '../session.ts';
import { objectType, type Pointer } from './objects.ts';
import { ADDRESS } from './scalars.ts';
import { Struct } from './struct.ts';
import type { Type } from './type.ts';

class Handle implements Clk {
  readonly isClk = true;

  [AS_POINTER](letters: string): unknown {
    return letters.startsWith('C') ? currentKernel().real?.answer('__clk_get_name', [this]) : undefined;
  }

  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return '[a handle on a clock]';
  }
}

/** What the kernel has freed. Its memory would seem to work until it was used again, so a use is caught here. */
const lifetimes = sessionState((session) => {
  const cores = new Map<Word, ClkHw>();
  const freed = new WeakSet<object>();
  session.listeners.add((event) => {
    if (event.kind !== 'freed') return;
    const gone = CLK.table(session).forget(event.address) ?? cores.get(event.address);
    if (gone) freed.add(gone);
    cores.delete(event.address);
  });
  return { cores, freed };
});

export const CLK = objectType<Clk>({
  send(session, clk) {
    if (!(clk instanceof Handle)) throw new TypeError('clk must be a handle from clk_get, clk_hw_get_clk or the like');
    const isFreed = lifetimes(session).freed.has(clk);
    oops(isFreed ? 'use after free: the kernel has freed this handle' : "use of a handle from another case's kernel");
  },
  receive(session, address, table) {
    lifetimes(session);
    return table.add(new Handle(), address);
  },
});

const HW_FIELDS = new Struct<{ core: Word; clk: Clk | null; init: Word }>('struct clk_hw', {
  core: ADDRESS,
  clk: CLK,
  init: ADDRESS,
});

/** Each basic type starts with its `clk_hw`, and a test's may turn out to be any of them. */
const ROOM_FOR_ANY_TYPE = declareConstant(
  'sizeof(union { struct clk_divider a; struct clk_fixed_factor b; struct clk_fixed_rate c; ' +
    'struct clk_fractional_divider d; struct clk_gate e; struct clk_multiplier f; struct clk_mux g; })',
);

/** Those that are being registered, whose ops may look at what registration has set. */
export const registering = sessionState(() => new Set<ClkHw>());

/** Takes over what registration sets in a `clk_hw`. */
export function refreshHw(session: Session, address: Word, hw: ClkHw): ClkHw {
  const { core, clk, init } = HW_FIELDS.read(session, address);
  const { cores, freed } = lifetimes(session);
  if (core) cores.set(core, hw);
  freed.delete(hw);
  hw.clk = clk;
  if (!init && hw.init !== undefined) hw.init = null;
  return hw;
}

export function setInit(session: Session, address: Word, init: Word): void {
  HW_FIELDS.write(session, address, { init });
}

const hws = objectType<ClkHw>({
  send(session, hw, table) {
    table.add(hw, session.memory.allocate(Number(session.connection.constant(ROOM_FOR_ANY_TYPE))));
  },
  receive: (session, address, table) => refreshHw(session, address, table.add({ init: null }, address)),
});

/** One that the kernel only keeps for now, and that need not be registered. */
export const ANY_HW: typeof hws = {
  ...hws,
  fromC(session, word) {
    const hw = hws.fromC(session, word) as ClkHw;
    return registering(session).delete(hw) ? refreshHw(session, word, hw) : hw;
  },
};

/** One whose clock the call uses. */
export const HW: Type<Pointer<ClkHw>> = {
  ...ANY_HW,
  toC(session, hw) {
    if (hw && lifetimes(session).freed.has(hw)) oops('use after free: the kernel has freed this clock');
    return hws.toC(session, hw);
  },
};

/** One that the call gives a handle of its own. */
export const CHANGED_HW: Type<Pointer<ClkHw>> = {
  ...ANY_HW,
  readBack: (session, word, hw) => void (hw && refreshHw(session, word, hw as ClkHw)),
};
