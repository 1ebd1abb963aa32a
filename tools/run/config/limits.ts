export const MAX_LINE_LENGTH = 100_000;
/** Brackets in an expression, blocks in a Kconfig file, and files or folders that name one another. */
export const MAX_NESTING = 50;
/** Options and operators passed on the way from one option's value to the last that it rests on. */
export const MAX_DEPENDENCY_DEPTH = 1000;
