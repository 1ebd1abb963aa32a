/** What each trace point reports. Clocks are given by name. */

export interface ConsumerId {
  readonly dev_id: string | null;
  readonly con_id: string | null;
  /** It is the provider's own handle, `hw.clk`. */
  readonly provider: boolean;
}

/** The owner of a limit or a hold. With no consumer it is the clock itself: its own range, or `CLK_SET_RATE_GATE`. */
export interface Party {
  readonly clock: string;
  readonly consumer: ConsumerId | null;
}

export type GatingPoint = `clk_${'prepare' | 'unprepare' | 'enable' | 'disable'}${'' | '_complete'}`;

export type RefusalReason =
  'protected' | 'out-of-range' | 'disjoint-range' | 'prepared' | 'not-an-input' | 'fixed-rate' | 'fixed-parent';

export interface RequestFields {
  /** The clock that asks, or null for a caller from outside. */
  asker: string | null;
  /** The answer is to be applied; otherwise this is a trial. */
  planning: boolean;
  rate: number;
  min: number;
  max: number;
  parent: string | null;
  parent_rate: number;
}

export interface CallFields {
  /** The function's name. `clock` is empty for `clk_disable_unused`. */
  call: string;
  /** Null for a call that takes no handle. */
  consumer: ConsumerId | null;
  /** The arguments after the handle, with a clock given by its name. */
  args: readonly (number | string | null)[];
}

export interface Fields extends Record<GatingPoint, unknown> {
  clk_set_rate: { rate: number };
  clk_set_rate_complete: { rate: number };
  clk_set_min_rate: { rate: number };
  clk_set_max_rate: { rate: number };
  clk_set_rate_range: { min: number; max: number };
  clk_set_parent: { parent: string | null };
  clk_set_parent_complete: { parent: string | null };
  clk_set_phase: { phase: number };
  clk_set_phase_complete: { phase: number };
  clk_set_duty_cycle: { num: number; den: number };
  clk_set_duty_cycle_complete: { num: number; den: number };
  clk_rate_request_start: RequestFields;
  clk_rate_request_done: RequestFields & { error: number };

  // The kernel has none of the following. They say why a call ended as it did.
  call_start: CallFields;
  /** `result` is 0 for a call that returns nothing. */
  call_done: CallFields & { result: number };
  rate_clamped: { rate: number; to: number; limit: 'min' | 'max'; by: Party | null };
  rate_held: { rate: number; by: readonly Party[] };
  refused: { reason: RefusalReason; by: readonly Party[] };
  notified: { consumer: ConsumerId; event: number; old_rate: number; new_rate: number; result: number };
  adopted: { parent: string };
}

export type ClkTracePoint = keyof Fields;

export type ClkTraceEvent<Point extends ClkTracePoint = ClkTracePoint> = {
  [P in Point]: Readonly<{ point: P; clock: string } & Fields[P]>;
}[Point];

export const CLK_TRACE_POINTS: readonly ClkTracePoint[] = [
  'clk_prepare',
  'clk_prepare_complete',
  'clk_unprepare',
  'clk_unprepare_complete',
  'clk_enable',
  'clk_enable_complete',
  'clk_disable',
  'clk_disable_complete',
  'clk_set_rate',
  'clk_set_rate_complete',
  'clk_set_min_rate',
  'clk_set_max_rate',
  'clk_set_rate_range',
  'clk_set_parent',
  'clk_set_parent_complete',
  'clk_set_phase',
  'clk_set_phase_complete',
  'clk_set_duty_cycle',
  'clk_set_duty_cycle_complete',
  'clk_rate_request_start',
  'clk_rate_request_done',
  'call_start',
  'call_done',
  'rate_clamped',
  'rate_held',
  'refused',
  'notified',
  'adopted',
];
