/** What KUnit's own Kconfig options and boot parameters say of a run on the model. */
import { InputError } from '../../framework/input/input-error.ts';
import type { ConfigValues } from './config/index.ts';
import type { EngineSettings } from './engine.ts';
import { parseFilters } from './selection/attribute-filter.ts';
import type { Selection } from './selection/select.ts';

const FILTER_OPTIONS = ['KUNIT_DEFAULT_FILTER_GLOB', 'KUNIT_DEFAULT_FILTER', 'KUNIT_DEFAULT_FILTER_ACTION'];
const TIMEOUT_PARAMETER = 'kunit.timeout=';

/** Each option counts only where the command line says nothing. */
export function withDefaultFilters(selection: Selection, values: ConfigValues | undefined): Selection {
  const [glob, filter, action] = FILTER_OPTIONS.map((name) => values?.get(name));
  return {
    ...selection,
    globs: selection.globs.length === 0 && glob ? [glob] : selection.globs,
    filters: selection.filters.length === 0 && filter ? parseFilters(filter) : selection.filters,
    skipFiltered: selection.skipFiltered || action === 'skip',
  };
}

/** For a run that finds no test. */
export function describeDefaultFilters(values: ConfigValues | undefined): string[] {
  return FILTER_OPTIONS.filter((name) => values?.get(name)).map((name) => `CONFIG_${name} is "${values?.get(name)}".`);
}

/** KUnit's limit and the command's both apply, as with kunit.py, so the shorter counts. */
export function timeoutOf({ timeoutSeconds, kernelArgs }: EngineSettings, values: ConfigValues | undefined): number {
  const word = kernelArgs.findLast((argument) => argument.startsWith(TIMEOUT_PARAMETER));
  const given = word?.slice(TIMEOUT_PARAMETER.length);
  if (given !== undefined && !/^\d+$/.test(given)) throw new InputError(`${word}: write a whole number of seconds`);
  const limits = [timeoutSeconds, Number(given ?? values?.get('KUNIT_DEFAULT_TIMEOUT'))].filter((limit) => limit > 0);
  return limits.length > 0 ? Math.min(...limits) : 0;
}
