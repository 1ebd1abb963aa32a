/** Where the reports go, and what the figures must reach. */
export interface CoverageGate {
  readonly folder: string;
  /** Percentages. `perFile` is of the lines in any one file. */
  readonly minimums: Readonly<Partial<Record<'lines' | 'branches' | 'functions' | 'perFile', number>>>;
  readonly baseline?: { readonly file: string; readonly update: boolean };
}

export interface CoverageRequest extends CoverageGate {
  /** Files, folders or globs. When there are none, the engine chooses. */
  readonly include: readonly string[];
  readonly exclude: readonly string[];
}
