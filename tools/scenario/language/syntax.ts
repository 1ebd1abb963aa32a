/** The syntax tree of a scenario file. It is plain data: a tool can build one and print it. */
import type { RegisterWrite, Wait } from '../../../suites/board/calls.ts';
import type { Bug, Resource } from '../../../suites/board/conduct.ts';
import type { FailingCall, RegisterValue, StuckBits } from '../../../suites/board/start.ts';
import type { FAULTS } from './checks.ts';
import type { ClockTypeName } from './clock-types.ts';
import type { EventKind } from './events.ts';
import type { FieldName } from './fields.ts';
import type { Verb } from './steps.ts';

export interface Scenario {
  /** For every case. */
  readonly setup?: readonly SetupLine[];
  readonly cases: readonly ScenarioCase[];
  readonly endComments?: readonly string[];
}

/** What every line has besides its meaning. A tree that was not parsed may leave all of it out. */
export interface Written {
  readonly line?: number;
  /** The comment lines above it, each with its `#`. An empty string is a blank line that follows a comment. */
  readonly comments?: readonly string[];
  /** The comment at the end of the line, with its `#`. */
  readonly remark?: string;
}

/** A line that says how a board starts. */
export type SetupLine = Written &
  (
    | { readonly kind: 'board' | 'registers' | 'hardware' | 'like'; readonly name: string }
    | { readonly kind: 'driver'; readonly name: string }
    /** A line of the board's devicetree source. */
    | { readonly kind: 'dts'; readonly text: string }
    | { readonly kind: 'bare' | 'unassigned' | 'all_drivers' }
    | { readonly kind: 'stand_in'; readonly clock: string; readonly rate: number }
    | ({ readonly kind: 'register' } & RegisterValue)
    | ({ readonly kind: 'failing_call' } & FailingCall)
    | ({ readonly kind: 'stuck_bits' } & StuckBits)
    | { readonly kind: 'bits'; readonly bits: 32 | 64 }
  );

export interface ScenarioCase extends Written {
  readonly name: string;
  /** The reason why the case is a known fault. */
  readonly xfail?: string;
  /** After the file's. */
  readonly setup?: readonly SetupLine[];
  readonly steps: readonly Step[];
  readonly endComments?: readonly string[];
}

/** A number (an errno is negative), or a word: a clock's name, `none`, `true`, `false` or `oops`. */
export type Value = number | string;

export interface Ratio {
  readonly num: number;
  readonly den: number;
}

export type Argument = Value | Ratio;

interface CheckedStep extends Written {
  /** The step as its author spelt it, without its result. The printer prefers it, so drop it when you change the step. */
  readonly spelling?: string;
  /** What follows `=>`. */
  readonly result?: Value;
  /** How far from `result` a rate may be. */
  readonly ppm?: number;
  readonly checks?: readonly Check[];
}

export interface ClockStep extends CheckedStep {
  readonly verb: 'clock';
  readonly name: string;
  readonly type: ClockTypeName;
  readonly keys: ClockKeys;
}

export interface CallStep extends CheckedStep {
  readonly verb: Verb;
  /** In the order of the verb's `parameters` in `STEPS`. */
  readonly args: readonly Argument[];
  readonly keys?: CallKeys;
}

export type Step = ClockStep | CallStep;

/** An entry of a devicetree's list of clocks. With no node it is the null phandle. */
export interface Specifier {
  readonly node?: string;
  readonly args: readonly number[];
}

/** The keys of `node`, `device` and `of_clk_add_hw_provider`. `STEPS` says which takes which. */
export interface CallKeys {
  readonly parent?: string;
  readonly node?: string;
  readonly hws?: readonly Value[];
  readonly cells?: number;
  readonly status?: 'okay' | 'disabled';
  readonly clocks?: readonly Specifier[];
  readonly 'clock-names'?: readonly string[];
  readonly 'clock-ranges'?: 'true';
  readonly 'clock-output-names'?: readonly string[];
  readonly 'clock-indices'?: readonly number[];
  readonly 'assigned-clocks'?: readonly Specifier[];
  readonly 'assigned-clock-parents'?: readonly Specifier[];
  readonly 'assigned-clock-rates'?: readonly number[];
  readonly 'assigned-clock-rates-u64'?: readonly number[];
}

/** A `struct clk_parent_data`, with a clock's name for `hw`. */
export interface ParentData {
  readonly hw?: string;
  readonly fw_name?: string;
  readonly name?: string;
  readonly index?: number;
}

/** A register value of a mux's table, or one of a divider's with its divisor. */
export interface TableRow {
  readonly value: number;
  readonly divisor?: number;
}

/** The keys that were written, with no defaults filled in. `CLOCK_TYPES` says which type takes which. */
export interface ClockKeys {
  readonly device?: string;
  readonly node?: string;
  readonly parents?: readonly string[];
  readonly parent_data?: readonly ParentData[];
  readonly flags?: readonly string[];
  readonly mode?: readonly string[];
  readonly rate?: number;
  readonly accuracy?: number;
  readonly mult?: number;
  readonly div?: number;
  readonly reg?: number;
  readonly bit?: number;
  readonly shift?: number;
  readonly width?: number;
  readonly table?: readonly TableRow[];
  readonly mshift?: number;
  readonly mwidth?: number;
  readonly nshift?: number;
  readonly nwidth?: number;
  readonly mux_shift?: number;
  readonly mux_width?: number;
  readonly div_shift?: number;
  readonly div_width?: number;
  readonly min?: number;
  readonly max?: number;
  readonly step?: number;
  readonly policy?: 'exact' | 'min' | 'max';
  readonly op?: 'determine_rate' | 'round_rate';
  readonly on?: boolean;
  readonly phase?: number;
  readonly duty?: Ratio;
}

export interface ScenarioEvent {
  readonly kind: EventKind;
  /** In the order of the kind's entry in `EVENTS`. */
  readonly args: readonly Argument[];
}

export interface EventsCheck extends Written {
  readonly kind: 'events';
  /** Empty for `events none`. */
  readonly list: readonly ScenarioEvent[];
}

export type Comparison = '=' | '!=' | '<' | '<=' | '>' | '>=';

export interface FieldCheck {
  readonly field: FieldName;
  readonly comparison: Comparison;
  readonly value: Value;
  /** How far from `value` a rate may be. */
  readonly ppm?: number;
}

export interface ExpectCheck extends Written {
  readonly kind: 'expect';
  readonly clock: string;
  readonly fields: readonly FieldCheck[];
}

export type Fault = (typeof FAULTS)[number];

export type BoardCheck = Written &
  (
    | { readonly kind: 'writes'; readonly list: readonly RegisterWrite[] }
    | { readonly kind: 'writes_to'; readonly address: number; readonly list: readonly number[] }
    | { readonly kind: 'waits'; readonly list: readonly Wait[] }
    | { readonly kind: 'sends'; readonly list: readonly string[] }
    | { readonly kind: 'faults'; readonly list: readonly Fault[] }
    | { readonly kind: 'bugs'; readonly list: readonly Bug[] }
    /** Only those in the list are counted, unless it is empty: then nothing may be kept. */
    | { readonly kind: 'keeps'; readonly list: readonly { readonly resource: Resource; readonly count: number }[] }
    | { readonly kind: 'delay' | 'timeout'; readonly comparison: Comparison; readonly ns: number }
  );

export type Check = ExpectCheck | EventsCheck | BoardCheck;
