export const METRICS = ['lines', 'branches', 'functions'] as const;
export type Metric = (typeof METRICS)[number];
export type Figures = Readonly<Record<Metric, { readonly covered: number; readonly total: number }>>;

export interface Coverage {
  readonly total: Figures;
  readonly files: ReadonlyMap<string, Figures>;
}

/** Rounded down to two places, so that a figure which is shown as meeting a limit does meet it. */
export function percent(figures: Figures, metric: Metric): number {
  const { covered, total } = figures[metric];
  return total === 0 ? 100 : Math.floor((covered * 10_000) / total) / 100;
}
