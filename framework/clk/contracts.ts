/** The structures that pass between the framework, its providers and its consumers. */
import type { ErrPtr } from '../kernel/err-ptr.ts';

/** A consumer's handle on a clock. It is opaque: only the framework makes one or looks inside. */
export interface Clk {
  readonly isClk: true;
}

/** A provider's side of a clock. A driver's own structure extends it, where C would embed it. */
export interface ClkHw {
  /** Read once, and set to null, by registration. */
  init?: ClkInitData | null;
  /** The provider's own handle, set by registration. */
  clk?: Clk | null;
}

export interface ClkParentData {
  /** If given, the other fields are ignored. */
  hw?: ClkHw | null;
  /** An entry of the provider's `clock-names`, or a clkdev connection id. */
  fw_name?: string | null;
  /** A global clock name, tried when the firmware knows no such input. */
  name?: string | null;
  /** An entry of the provider's `clocks`. As in C it is 0 if left out; -1 means none. */
  index?: number;
}

/** A clock's possible parents. The first of these lists that is present counts. */
export interface ClkParents {
  parent_names?: readonly string[] | null;
  parent_data?: readonly ClkParentData[] | null;
  parent_hws?: readonly (ClkHw | null)[] | null;
  /** How many of the list count. All of them, if it is left out. */
  num_parents?: number;
}

export interface ClkInitData extends ClkParents {
  name: string;
  ops: ClkOps;
  flags?: number;
}

export interface ClkRateRequest {
  rate: number;
  min_rate: number;
  max_rate: number;
  best_parent_rate: number;
  best_parent_hw: ClkHw | null;
}

/** C's `unsigned long *`: a rate that the callee reads, and may replace. */
export interface RatePointer {
  value: number;
}

export interface ClkDuty {
  num: number;
  den: number;
}

export interface ClkSpreadSpectrum {
  readonly modfreq_hz: number;
  /** In hundredths of a percent. */
  readonly spread_bp: number;
  /** One of the `CLK_SPREAD_` constants. */
  readonly method: number;
}

/** A driver's operations. Each may declare `hw` as the driver's own structure. */
export interface ClkOps {
  init?(hw: ClkHw): number;
  terminate?(hw: ClkHw): void;
  prepare?(hw: ClkHw): number;
  unprepare?(hw: ClkHw): void;
  is_prepared?(hw: ClkHw): number | boolean;
  unprepare_unused?(hw: ClkHw): void;
  enable?(hw: ClkHw): number;
  disable?(hw: ClkHw): void;
  is_enabled?(hw: ClkHw): number | boolean;
  disable_unused?(hw: ClkHw): void;
  save_context?(hw: ClkHw): number;
  restore_context?(hw: ClkHw): void;
  recalc_rate?(hw: ClkHw, parent_rate: number): number;
  round_rate?(hw: ClkHw, rate: number, parent_rate: RatePointer): number;
  determine_rate?(hw: ClkHw, req: ClkRateRequest): number;
  set_rate?(hw: ClkHw, rate: number, parent_rate: number): number;
  get_parent?(hw: ClkHw): number;
  /**
   * A proposal, in no kernel; it takes the place of `get_parent`. Null means a valid input that Linux does not know,
   * `-EPROBE_DEFER` a parent that is still to come, and any other error fails the registration.
   */
  get_parent_hw?(hw: ClkHw): ClkHw | ErrPtr | null;
  set_parent?(hw: ClkHw, index: number): number;
  set_rate_and_parent?(hw: ClkHw, rate: number, parent_rate: number, index: number): number;
  recalc_accuracy?(hw: ClkHw, parent_accuracy: number): number;
  get_phase?(hw: ClkHw): number;
  set_phase?(hw: ClkHw, degrees: number): number;
  get_duty_cycle?(hw: ClkHw, duty: ClkDuty): number;
  set_duty_cycle?(hw: ClkHw, duty: ClkDuty): number;
  /** From kernels later than 6.12. */
  set_spread_spectrum?(hw: ClkHw, ss_conf: ClkSpreadSpectrum): number;
}

export interface ClkNotifierData {
  readonly clk: Clk;
  readonly old_rate: number;
  readonly new_rate: number;
}
