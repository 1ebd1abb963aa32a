export interface CoverageRequest {
  /** Files, folders or globs. When there are none, the engine chooses. */
  readonly include: readonly string[];
  readonly exclude: readonly string[];
  /** Where the reports go. */
  readonly folder: string;
  /** Percentages. `perFile` is of the lines in any one file. */
  readonly minimums: Readonly<Partial<Record<'lines' | 'branches' | 'functions' | 'perFile', number>>>;
  readonly baseline?: { readonly file: string; readonly update: boolean };
}
