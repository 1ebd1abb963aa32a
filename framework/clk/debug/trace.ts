import { didYouMean } from '../../input/did-you-mean.ts';
import { kernelState } from '../../kernel/state.ts';
import type { Core } from '../tree/core.ts';
import { CLK_TRACE_POINTS, type ClkTraceEvent, type ClkTracePoint, type GatingPoint } from './trace-events.ts';

type Listener = (event: ClkTraceEvent) => void;

interface Subscription {
  readonly listener: Listener;
  readonly points: readonly ClkTracePoint[];
}

const subscriptions = kernelState(() => new Set<Subscription>());

/** A function for each point that has listeners. Fire one with `?.(…)`, which builds no event if there are none. */
export const tracePoints = kernelState<Partial<Record<ClkTracePoint, Listener>>>(() => ({}));

export function checkTracePoints(points: readonly ClkTracePoint[]): void {
  const unknown = points.find((point) => !CLK_TRACE_POINTS.includes(point));
  if (unknown === undefined) return;
  throw new RangeError(`there is no trace point "${unknown}"${didYouMean(unknown, CLK_TRACE_POINTS)}`);
}

/** Calls `listener` at the given trace points, or at all of them, until the returned function is called. */
export function traceClocks<Point extends ClkTracePoint = ClkTracePoint>(
  listener: (event: ClkTraceEvent<Point>) => void,
  points?: readonly Point[],
): () => void {
  const subscription = { listener: listener as Listener, points: points ? [...points] : CLK_TRACE_POINTS };
  checkTracePoints(subscription.points);
  const [all, wiring] = [subscriptions(), tracePoints()];
  const rewire = () => {
    for (const point of subscription.points) {
      const listening = [...all].filter((other) => other.points.includes(point));
      const fire: Listener = (event) => {
        for (const other of listening) other.listener(event);
      };
      wiring[point] = listening.length > 0 ? fire : undefined;
    }
  };
  all.add(subscription);
  rewire();
  return () => {
    all.delete(subscription);
    rewire();
  };
}

export function traceGating(point: GatingPoint, core: Core): void {
  tracePoints()[point]?.({ point, clock: core.name });
}
