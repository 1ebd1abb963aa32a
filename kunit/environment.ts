/** How the code under test reaches whichever test is running. */
export interface Observer {
  /** A line that fails nothing. */
  message(text: string): void;
  /** A line that fails nothing, and is shown even if the test passes. */
  notice(text: string): void;
  /** A `WARN`, which fails the test unless it was expected. `trace.stack` says where it was raised. */
  warning(text: string, trace: { readonly stack: string }): void;
}

/** What the harness needs to know of the code under test. */
export interface Environment {
  /**
   * Gives a suite, a parameter set or a case a state of its own. Calls nest.
   * The returned function ends it, and names whatever was left behind.
   */
  enter(observer: Observer): () => readonly string[];
  /** Fills in a format string as the code under test would, since only it knows what its pointers lead to. */
  format(format: unknown, args: readonly unknown[]): string;
  /** `-EINVAL` for -22. */
  errorName(result: number): string | undefined;
  /** Whether this exception stands for a crash of the code under test, as opposed to a slip in the test. */
  isOops(error: unknown): boolean;
  /** Names code under test that the marks of known faults were not written for. A fault that it lacks then passes. */
  readonly mendedIn?: string;
}
