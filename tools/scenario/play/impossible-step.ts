/** A step that parses, but has nothing to work on when its turn comes. */
export class ImpossibleStep extends Error {}
