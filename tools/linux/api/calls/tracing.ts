/** The clock core's trace points, each of which waits for its listeners. */
import { checkTracePoints } from '../../../../framework/clk/debug/trace.ts';
import {
  CLK_TRACE_POINTS,
  type ClkTraceEvent,
  type ClkTracePoint,
} from '../../../../framework/clk/debug/trace-events.ts';
import { type Session, sessionState, type Word } from '../session.ts';
import { HW } from '../types/clocks.ts';
import { callback, native } from '../types/functions.ts';
import { defineLive } from '../types/objects.ts';
import { REQUEST_FIELDS } from '../types/ops.ts';
import { INT, TEXT, U64, UINT, ULONG, VOID } from '../types/scalars.ts';

interface Subscription {
  readonly listener: (event: ClkTraceEvent) => void;
  readonly points: readonly ClkTracePoint[];
}

/** The others say why a call ended as it did, which only the model can. */
const KERNEL_POINTS = CLK_TRACE_POINTS.filter((point) => point.startsWith('clk_'));

const nameOf = native('clk_hw_get_name', TEXT, HW);

function requestAt(session: Session, address: Word): object {
  const { rate, min_rate, max_rate, best_parent_hw, best_parent_rate } = REQUEST_FIELDS.read(session, address);
  const parent = best_parent_hw && nameOf(session, best_parent_hw);
  return { rate, min: min_rate, max: max_rate, parent, parent_rate: best_parent_rate };
}

function fieldsOf(session: Session, point: string, first: Word, second: Word): object {
  if (point.includes('rate_request')) return requestAt(session, first);
  if (point.includes('rate_range')) return { min: ULONG.fromC(session, first), max: ULONG.fromC(session, second) };
  if (point.includes('rate')) return { rate: ULONG.fromC(session, first) };
  if (point.includes('parent')) return { parent: TEXT.fromC(session, first) };
  if (point.includes('phase')) return { phase: INT.fromC(session, first) };
  return point.includes('duty') ? { num: UINT.fromC(session, first), den: UINT.fromC(session, second) } : {};
}

const listen = native('trace_listener = $0, traced_points = $1', VOID, callback(VOID, TEXT, TEXT, U64, U64), TEXT);

const tracing = sessionState((session) => {
  const subscriptions = new Set<Subscription>();
  function hear(padded: string, clock: string, first: Word, second: Word): void {
    const point = padded.trim() as ClkTracePoint;
    const event = { point, clock, ...fieldsOf(session.innermost, point, first, second) };
    for (const key of point.includes('rate_request') ? ['asker', 'planning', 'error'] : [])
      defineLive(event, key, () => session.connection.refuse(`the "${key}" of a rate request`));
    for (const { listener, points } of [...subscriptions]) if (points.includes(point)) listener(event as ClkTraceEvent);
  }
  const rewire = (): void => listen(session, hear, ` ${[...subscriptions].flatMap(({ points }) => points).join(' ')} `);
  return { subscriptions, rewire };
});

export function traceClocks(
  session: Session,
  listener: Subscription['listener'],
  points: readonly ClkTracePoint[] = KERNEL_POINTS,
): () => void {
  checkTracePoints(points);
  const ours = points.find((point) => !KERNEL_POINTS.includes(point));
  if (ours) session.connection.refuse(`the trace point "${ours}"`);
  const { subscriptions, rewire } = tracing(session);
  const subscription = { listener, points: [...points] };
  subscriptions.add(subscription);
  rewire();
  return () => {
    if (subscriptions.delete(subscription)) rewire();
  };
}
