import { InputError } from '../../../framework/input/input-error.ts';
import { writeWhole } from '../../io/write-file.ts';
import { METRICS, type Metric } from './figures.ts';
import { countAlike } from './measurement.ts';
import { readJson } from './read-json.ts';

const WHAT = 'coverage baseline';
const VERSION = 1;

export interface Baseline extends Readonly<Record<Metric, number>> {
  /** The tool that counted. Release 0.1.0 did not store it. */
  readonly counted_by: string | undefined;
}

export function readBaseline(file: string): Baseline {
  const { members, placeOf } = readJson(file, WHAT, VERSION);
  const figures = METRICS.map((metric) => {
    const value = members[metric];
    if (typeof value === 'number' && value >= 0 && value <= 100) return [metric, value];
    throw new InputError(`"${metric}" must be a percentage from 0 to 100`, placeOf(metric));
  });
  return { ...Object.fromEntries(figures), counted_by: members.counted_by?.toString() };
}

export function writeBaseline(file: string, baseline: Baseline): void {
  writeWhole(file, `${JSON.stringify({ format: `kunit-ts ${WHAT}`, version: VERSION, ...baseline }, null, 2)}\n`);
}

/** Why the figures may have fallen below a baseline although the code and its tests are the same, if they may. */
export function otherCause({ counted_by }: Baseline, tool: string): string | undefined {
  if (counted_by === undefined) {
    return (
      'was stored by kunit-ts 0.1.0, which counted differently: it missed arrow functions and .tsx files, took ' +
      "each class for a function that ran, and by default measured its own framework and not the project's code"
    );
  }
  return countAlike(counted_by, tool)
    ? undefined
    : `was stored under ${counted_by} and this run used ${tool}, which may divide the same code differently`;
}
