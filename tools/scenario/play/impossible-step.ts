/** A step or a check that parses, but has nothing to work on when its turn comes. */
export class ImpossibleStep extends Error {
  /** That of the check, if the step itself could be done. */
  line: number | undefined;
}
