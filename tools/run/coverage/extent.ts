/** What several measurements say together, besides their counts. */
import { InputError } from '../../../framework/input/input-error.ts';
import { displayPath } from '../../../kunit/source/original.ts';
import type { Measurement } from './measurement.ts';

/** Each key of any, and whether it is true in any. */
function union(all: readonly (Readonly<Record<string, boolean>> | undefined)[]): Map<string, boolean> {
  const merged = new Map<string, boolean>();
  for (const [key, value] of all.flatMap((one) => Object.entries(one ?? {})))
    merged.set(key, value || !!merged.get(key));
  return merged;
}

/** Those of `--coverage_include` for which no file was measured. */
export function unmeasuredIn(measurements: readonly Measurement[]): string[] {
  return [...union(measurements.map(({ includes }) => includes))].flatMap(([pattern, isMet]) => (isMet ? [] : pattern));
}

/** A line for each driver. */
export function clockShares(measurements: readonly Measurement[]): string[] {
  const drivers = new Set(measurements.flatMap(({ clocks = {} }) => Object.keys(clocks)));
  return [...drivers].sort().map((driver) => {
    const clocks = [...union(measurements.map(({ clocks }) => clocks?.[driver])).values()];
    const exercised = clocks.filter(Boolean).length;
    const share = Math.floor((exercised / clocks.length) * 10_000) / 100;
    return `Clocks exercised: ${share}% (${exercised} of ${clocks.length}) in ${driver}`;
  });
}

/** The text of each file that was measured with a patch. */
export function patchedSources(measurements: readonly Measurement[]): Map<string, string> {
  const sources = new Map(measurements.flatMap(({ patched = {} }) => Object.entries(patched)));
  for (const [file, text] of sources)
    if (measurements.some(({ map, patched }) => file in map && patched?.[file] !== text))
      throw new InputError('the runs measured it with different patches, so their counts cannot be added up', {
        file: displayPath(file),
      });
  return sources;
}
