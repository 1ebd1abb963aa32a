/** The syntax tree of a scenario that acts on a board's real clocks. Names are as `wordFor` spells them. */
import type { Argument, Comparison, ScenarioEvent, Value, Written } from '../../../scenario/language/syntax.ts';
import type { RegisterValue } from '../../board/hardware/register-values.ts';
import type { BoardField } from './fields.ts';
import type { BoardVerb } from './steps.ts';

/** A line that says how the board starts. */
export type SetupLine = Written &
  (
    | { readonly kind: 'board' | 'registers' | 'hardware' | 'like'; readonly name: string }
    | { readonly kind: 'bare' | 'unassigned' }
    | { readonly kind: 'stand_in'; readonly clock: string; readonly rate: number }
    | ({ readonly kind: 'register' } & RegisterValue)
  );

export interface FieldCheck {
  readonly field: BoardField;
  readonly comparison: Comparison;
  readonly value: Value;
}

export interface RegisterWrite {
  readonly address: number;
  readonly value: number;
}

export interface Wait {
  readonly address: number;
  /** Those that the hardware had to change. */
  readonly bits: number;
}

export const FAULTS = ['warn', 'divide_by_zero'] as const;
export type Fault = (typeof FAULTS)[number];

export type Check = Written &
  (
    | { readonly kind: 'expect'; readonly clock: string; readonly fields: readonly FieldCheck[] }
    | { readonly kind: 'writes'; readonly list: readonly RegisterWrite[] }
    | { readonly kind: 'writes_to'; readonly address: number; readonly list: readonly number[] }
    | { readonly kind: 'waits'; readonly list: readonly Wait[] }
    | { readonly kind: 'events'; readonly list: readonly ScenarioEvent[] }
    | { readonly kind: 'faults'; readonly list: readonly Fault[] }
  );

export interface BoardStep extends Written {
  /** `start` is never written: it holds the checks that come before any step. */
  readonly verb: BoardVerb | 'start';
  readonly args: readonly Argument[];
  /** As its author spelt it, without its result. */
  readonly spelling?: string;
  readonly result?: Value;
  readonly checks: readonly Check[];
}

export interface BoardCase extends Written {
  readonly name: string;
  readonly xfail?: string;
  /** After the file's. */
  readonly setup: readonly SetupLine[];
  readonly steps: readonly BoardStep[];
}

export interface BoardScenario {
  readonly setup: readonly SetupLine[];
  readonly cases: readonly BoardCase[];
  readonly endComments?: readonly string[];
}
