/** What a piece may ask about the cases that it serves. */
export interface Needs {
  /** Whether a case's code mentions an identifier, or a member as `.name`. */
  readonly uses: (word: string) => boolean;
  /** The most parents that a clock has. */
  readonly parents: number;
  /** The most bytes that a step's events take. */
  readonly eventBytes: number;
}

/** Some C that the cases may call on. It is printed only if something printed mentions a name that it `defines`. */
export interface Piece {
  readonly defines: readonly string[];
  readonly includes?: readonly string[];
  readonly code: string | ((needs: Needs) => string);
}

/** Stands for a line that is left out. */
const NO_LINE = '\0';

/** C as it is written in these files: no escapes to double, and a line that holds only a `false` is left out. */
export function c(parts: TemplateStringsArray, ...values: (string | number | false)[]): string {
  const text = String.raw(parts, ...values.map((value) => (value === false ? NO_LINE : value)));
  return text
    .split('\n')
    .filter((line) => !line.includes(NO_LINE))
    .join('\n')
    .trim();
}
