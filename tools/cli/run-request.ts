import { InputError } from '../../framework/input/input-error.ts';
import { isDefaultConfig, type RunRequest } from '../run/request.ts';
import { parseFilters } from '../run/selection/attribute-filter.ts';
import type { ListingKind } from '../run/selection/listing.ts';
import { parseShard, type Selection } from '../run/selection/select.ts';
import { type ConfigOptions, configChoiceOf } from './flags/config-options.ts';
import { type CoverageOptions, coverageRequestOf } from './flags/coverage-options.ts';
import type { ExecOptions } from './flags/exec-options.ts';
import { inspectionOf } from './flags/inspect-options.ts';
import { buildDirOf, engineSettingsOf } from './flags/kernel-options.ts';
import { type ReportOptions, reportRequestOf } from './flags/report-options.ts';

type RunOptions = ConfigOptions & ExecOptions & ReportOptions & CoverageOptions & { readonly watch?: boolean };

/** The values given to `kunit.NAME=` among the kernel's parameters. */
function kernelParameter(options: RunOptions, name: string): string[] {
  return engineSettingsOf(options)
    .kernelArgs.filter((word) => word.startsWith(`kunit.${name}=`))
    .map((word) => word.slice(word.indexOf('=') + 1).replace(/^"|"$/g, ''));
}

/** The kernel also takes its filters as boot parameters, and CI scripts pass them that way. */
function selectionOf(options: RunOptions): Selection {
  const parameter = (name: string): string[] => kernelParameter(options, name);
  return {
    globs: parameter('filter_glob').filter(Boolean),
    filters: [...(options.filter ?? []), ...parameter('filter')].flatMap(parseFilters),
    skipFiltered: [options.filter_action, ...parameter('filter_action')].includes('skip'),
    shard: options.shard === undefined ? undefined : parseShard(options.shard),
  };
}

function listingOf(options: RunOptions): ListingKind | undefined {
  if (options.list_tests_attr) return 'attributes';
  if (options.list_tests) return 'tests';
  return options.list_suites ? 'suites' : undefined;
}

export function runRequestOf(command: 'run' | 'exec', options: RunOptions): RunRequest {
  const [config, listing] = [configChoiceOf(options), listingOf(options)];
  if (options.save_failures !== undefined && options.kernel === undefined)
    throw new InputError('--save_failures needs --kernel TREE, and a board or a driver to run the laws on');
  if (options.fail_each && options.kernel === undefined)
    throw new InputError('--fail_each needs --kernel TREE, and a board or a driver whose probes are to fail');
  if (options.fail_each && options.save_failures !== undefined)
    throw new InputError('--save_failures cannot go with --fail_each: a scenario cannot make a probe fail');
  const stats = kernelParameter(options, 'stats_enabled').at(-1);
  return {
    targets: options.tests ?? [],
    selection: selectionOf(options),
    tests: {
      config,
      useStoredConfig: command === 'exec' && isDefaultConfig(config),
      isolation: (['suite', 'test'] as const).find((unit) => unit === options.run_isolated),
      explain: options.explain,
      failOnLeftovers: options.fail_on_leftovers,
      failOnWarn: options.fail_on_warn,
      failuresFolder: options.save_failures,
      failEach: options.fail_each,
      inspect: inspectionOf(options),
      coverage: listing ? undefined : coverageRequestOf(options, buildDirOf(options)),
    },
    listing,
    reports: {
      ...reportRequestOf(options),
      buildDir: buildDirOf(options),
      stats: ([0, 1, 2] as const).find((level) => String(level) === stats),
    },
    watch: options.watch ?? false,
  };
}
