export const MAX_LINE_CHARACTERS = 1 << 20;
export const MAX_NESTING = 64;
/** Each missing test is reported by itself, so a corrupt plan must not be able to ask for billions. */
export const MAX_MISSING_TESTS = 1_000_000;
/** Past this, a result keeps the first and the last half of its output. */
export const MAX_OUTPUT_CHARACTERS = 1 << 20;

/** The reader of the log adds the file and the line. */
export class PastLimit extends Error {}

export function checkNesting(depth: number): void {
  if (depth > MAX_NESTING) throw new PastLimit(`tests are nested deeper than the limit of ${MAX_NESTING} levels`);
}
