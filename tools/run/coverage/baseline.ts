import { InputError } from '../../../framework/input/input-error.ts';
import { readText } from '../../io/read-file.ts';
import { writeWhole } from '../../io/write-file.ts';
import { METRICS, type Metric } from './c8-reports.ts';

const FORMAT = 'kunit-ts coverage baseline';
const VERSION = 1;

/** Percentages. */
export type Baseline = Readonly<Record<Metric, number>>;

function parseJson(file: string): Record<string, unknown> | null {
  const text = readText(file);
  try {
    return JSON.parse(text);
  } catch (error) {
    const offset = /position (\d+)/.exec(String(error))?.[1];
    const line = text.slice(0, offset === undefined ? undefined : Number(offset)).split('\n').length;
    throw new InputError('it is not valid JSON, so not a coverage baseline', { file, line });
  }
}

export function readBaseline(file: string): Baseline {
  const stored = parseJson(file);
  if (stored?.format !== FORMAT) throw new InputError('it is not a coverage baseline', { file });
  if (stored.version !== VERSION)
    throw new InputError(`its version, ${stored.version}, needs a newer kunit-ts`, { file });
  const figure = (metric: Metric): number => {
    const value = stored[metric];
    if (typeof value === 'number' && value >= 0 && value <= 100) return value;
    throw new InputError(`"${metric}" must be a percentage from 0 to 100`, { file });
  };
  return Object.fromEntries(METRICS.map((metric) => [metric, figure(metric)])) as Baseline;
}

export function writeBaseline(file: string, baseline: Baseline): void {
  writeWhole(file, `${JSON.stringify({ format: FORMAT, version: VERSION, ...baseline }, null, 2)}\n`);
}
