import type { Outcome, Status } from '../../../kunit/events.ts';

/** A result or the end of a group, while it is being put together. */
export type Verdict = { -readonly [Key in keyof Outcome]: Outcome[Key] } & { type: 'result' | 'group-end' };

const NO_LINES: readonly string[] = [];

/** Every field is there from the start, because objects of one shape are much quicker to read. */
export function newVerdict(name: string, status: Status, reason?: string): Verdict {
  return {
    type: 'result',
    name,
    status,
    reason,
    log: NO_LINES,
    notices: undefined,
    location: undefined,
    durationMs: undefined,
    attributes: undefined,
  };
}
