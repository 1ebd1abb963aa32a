import type { SourceLocation } from '../../../../kunit/events.ts';
import type { Step } from './series.ts';

/** A reason not to apply a patch. */
export interface Objection {
  /** Of the check, as the reports name it. */
  readonly check: string;
  /** From the top of the tree, as the patch leaves it. */
  readonly place: SourceLocation;
  readonly text: readonly string[];
  /** The words after `kunit` that show it, in a tree whose last commit is this patch. */
  readonly command?: readonly string[];
}

/** What one check has to say of a patch. */
export interface Remarks {
  /** What the patch changes, and what was seen to hold. */
  readonly notes?: readonly string[];
  readonly objections?: readonly Objection[];
  /** What could not be judged, and why. */
  readonly gaps?: readonly string[];
}

export interface PatchVerdict extends Required<Remarks> {
  readonly step: Step;
}

export function gathered(step: Step, all: readonly Remarks[]): PatchVerdict {
  return {
    step,
    notes: all.flatMap(({ notes = [] }) => notes),
    objections: all.flatMap(({ objections = [] }) => objections),
    gaps: [...new Set(all.flatMap(({ gaps = [] }) => gaps))],
  };
}
