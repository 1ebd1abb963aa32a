/** What the API has beyond the kernel's own: a look at the core's state, its files in debugfs, and failing ops. */
import type { ClkHw } from '../../../../framework/clk/contracts.ts';
import type { FallibleOp } from '../../../../framework/clk/debug/fault-injection.ts';
import type { ClockSnapshot, ClockState, ConsumerSnapshot } from '../../../../framework/clk/tree/snapshot.ts';
import { EIO } from '../../../../framework/kernel/errno.ts';
import { type Session, sessionState, type Word } from '../session.ts';
import { ANY_HW, HW } from '../types/clocks.ts';
import { type Answer, native } from '../types/functions.ts';
import { defineLive } from '../types/objects.ts';
import { OP_ADDRESSES } from '../types/ops.ts';
import { ADDRESS, BOOL, INT, TEXT, UINT, ULONG, VOID } from '../types/scalars.ts';
import { Struct } from '../types/struct.ts';

const STATE = {
  name: TEXT,
  flags: UINT,
  rate: ULONG,
  req_rate: ULONG,
  parent: TEXT,
  orphan: BOOL,
  prepare_count: UINT,
  enable_count: UINT,
  protect_count: UINT,
  min_rate: ULONG,
  max_rate: ULONG,
  accuracy: ULONG,
  phase: INT,
  num: ['duty.num', UINT],
  den: ['duty.den', UINT],
} as const;

type Flat = Omit<ClockState, 'duty'> & ClockState['duty'];
type Links = Record<'first_child' | 'next_sibling' | 'first_consumer', Word>;
type Limits = Pick<ClockSnapshot, 'provider_min_rate' | 'provider_max_rate'>;

const STATE_FIELDS = new Struct<Flat>('struct clock_state', STATE);
const SNAPSHOT_FIELDS = new Struct<Flat & Links & Limits>('struct clock_state', {
  ...STATE,
  provider_min_rate: ULONG,
  provider_max_rate: ULONG,
  first_child: ADDRESS,
  next_sibling: ADDRESS,
  first_consumer: ADDRESS,
});
const CONSUMER_FIELDS = new Struct<ConsumerSnapshot & { next: Word }>('struct consumer_state', {
  dev_id: TEXT,
  con_id: TEXT,
  provider: BOOL,
  min_rate: ULONG,
  max_rate: ULONG,
  exclusive_count: UINT,
  next: ADDRESS,
});

const readClock = native('read_clock_state', ADDRESS, ADDRESS);
const readConsumer = native('read_consumer_state', ADDRESS, ADDRESS);
const firstTop = native('first_top_clock', ADDRESS, BOOL);

function clockState(session: Session, hw: ClkHw): ClockState {
  const { num, den, ...state } = STATE_FIELDS.read(session, readClock(session, HW.toC(session, hw)));
  return { ...state, duty: { num, den } };
}

function consumersFrom(session: Session, first: Word): ConsumerSnapshot[] {
  const consumers: ConsumerSnapshot[] = [];
  for (let at = first; at; ) {
    const { next, ...consumer } = CONSUMER_FIELDS.read(session, readConsumer(session, at));
    for (const key of ['prepare_count', 'enable_count'])
      defineLive(consumer, key, () => session.connection.refuse(`a ${key} for each consumer`));
    consumers.push(consumer);
    at = next;
  }
  return consumers;
}

function siblingsFrom(session: Session, first: Word): ClockSnapshot[] {
  const clocks: ClockSnapshot[] = [];
  for (let at = first; at; ) {
    const fields = SNAPSHOT_FIELDS.read(session, readClock(session, at));
    const { num, den, first_child, next_sibling, first_consumer, ...state } = fields;
    clocks.push({
      ...state,
      duty: { num, den },
      hw: ANY_HW.fromC(session, at) as ClkHw,
      consumers: consumersFrom(session, first_consumer),
      children: siblingsFrom(session, first_child),
    });
    at = next_sibling;
  }
  return clocks;
}

const opsOf = native('ops_of_clock', ADDRESS, ANY_HW);
const replaceOps = native('replace_ops_of_clock', VOID, ANY_HW, ADDRESS);

/** Clocks share their driver's ops, so one that is to fail gets a copy. This has the original of each copy. */
const originals = sessionState(() => new Map<Word, Word>());

/** Without `errno` the op is put back. */
function changeOp(session: Session, hw: ClkHw, op: FallibleOp, errno?: number): boolean {
  const { memory } = session;
  let ops = opsOf(session, hw);
  const original = originals(session).get(ops) ?? ops;
  const own = original && OP_ADDRESSES.read(session, original, [op])[op];
  if (!own) return false;
  if (ops === original) {
    ops = memory.store(memory.read(original, OP_ADDRESSES.size(session)));
    originals(session).set(ops, original);
    replaceOps(session, hw, ops);
  }
  const failure = BigInt(errno ?? 0);
  OP_ADDRESSES.write(session, ops, {
    [op]: errno === undefined ? own : session.callback({ run: () => failure, failure }),
  });
  return true;
}

const readFile = native('read_clock_file', TEXT, TEXT, HW);
const FILES = ['clk_summary', 'clk_orphan_summary', 'clk_dump', 'clk_orphan_dump', 'clk_possible_parents'];

export const INSPECTION_CALLS: Record<string, Answer> = {
  clockState,
  clockTree: (session) => [false, true].flatMap((ofOrphans) => siblingsFrom(session, firstTop(session, ofOrphans))),
  failClockOp: (session, hw: ClkHw, op: FallibleOp, errno: number = -EIO) => changeOp(session, hw, op, errno),
  healClockOp: (session, hw: ClkHw, op: FallibleOp) => changeOp(session, hw, op),
  ...Object.fromEntries(
    FILES.map((name): [string, Answer] => [name, (session, hw?: ClkHw) => readFile(session, name, hw)]),
  ),
};
