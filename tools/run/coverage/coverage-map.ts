import istanbul, { type CoverageMap } from 'istanbul-lib-coverage';
import type { Measurement } from './measurement.ts';

/** Adds up any number of measurements, of either kind. */
export async function coverageMapOf(measurements: readonly Measurement[]): Promise<CoverageMap> {
  const total = istanbul.createCoverageMap();
  const fromV8 = measurements.filter((measurement) => measurement.kind === 'v8').map(({ map }) => map);
  if (fromV8.length > 0) total.merge(await (await import('./v8/through-c8.ts')).throughC8(fromV8));
  for (const { kind, map } of measurements) if (kind === 'istanbul') total.merge(map);
  return total;
}
