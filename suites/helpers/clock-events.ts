/** What the trace points and notifiers tell, in the terms that suites and scenarios both check. */
import { type ClkDuty, type ClkTraceEvent, POST_RATE_CHANGE, PRE_RATE_CHANGE } from '../../framework/clk/index.ts';

const KINDS = {
  clk_prepare: 'prepare',
  clk_unprepare: 'unprepare',
  clk_enable: 'enable',
  clk_disable: 'disable',
  clk_set_rate: 'set_rate',
  clk_set_parent: 'set_parent',
  clk_set_phase: 'set_phase',
  clk_set_duty_cycle: 'set_duty_cycle',
} as const;

export type EventPoint = keyof typeof KINDS;

export const EVENT_POINTS = Object.keys(KINDS) as readonly EventPoint[];

function detailsOf(trace: ClkTraceEvent<EventPoint>): (string | number | ClkDuty)[] {
  if (trace.point === 'clk_set_rate') return [trace.rate];
  if (trace.point === 'clk_set_parent') return [trace.parent ?? 'none'];
  if (trace.point === 'clk_set_phase') return [trace.phase];
  return trace.point === 'clk_set_duty_cycle' ? [{ num: trace.num, den: trace.den }] : [];
}

export function eventOf(trace: ClkTraceEvent<EventPoint>) {
  return { kind: KINDS[trace.point], args: [trace.clock, ...detailsOf(trace)] };
}

export function notifierEventKind(action: number): 'pre' | 'post' | 'abort' {
  if (action === PRE_RATE_CHANGE) return 'pre';
  return action === POST_RATE_CHANGE ? 'post' : 'abort';
}
