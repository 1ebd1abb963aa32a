import { COVERAGE_GATE_FLAGS, coverageGateOf } from '../flags/coverage-options.ts';
import { defineCommand } from './command.ts';

export const coverageCommand = defineCommand({
  usage: 'coverage <paths..>',
  summary: 'Merge the coverage of several runs, such as shards, and apply limits to the total',
  options: (parser) =>
    parser
      .positional('paths', {
        type: 'string',
        array: true,
        demandOption: true,
        describe: "Each run's coverage-data.json, or folders to search for them",
      })
      .options(COVERAGE_GATE_FLAGS)
      .example('$0 coverage shards/ --coverage_min=90', 'Write one set of reports, and exit 1 below 90% of lines')
      .epilogue('Exits 1 if a limit is not met or a shard is missing; 2 if a file is unusable.'),
  run: async (options) => {
    const { mergeCoverage } = await import('../../run/coverage/merge.ts');
    return mergeCoverage(options.paths, coverageGateOf(options, '.kunit'));
  },
});
