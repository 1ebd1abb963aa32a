import { CONFIG_FLAGS } from '../flags/config-options.ts';
import { COVERAGE_FLAGS } from '../flags/coverage-options.ts';
import { EXEC_FLAGS, TESTS_ARGUMENT } from '../flags/exec-options.ts';
import { lastOf } from '../flags/option-values.ts';
import { reportOptions } from '../flags/report-options.ts';
import { defineCommand } from './command.ts';

export const runCommand = defineCommand({
  usage: 'run [tests..]',
  summary: 'Run suites and scenarios',
  options: (parser) =>
    reportOptions(parser.positional('tests', TESTS_ARGUMENT).options(CONFIG_FLAGS).options(EXEC_FLAGS))
      .options(COVERAGE_FLAGS)
      .options({
        watch: { type: 'boolean', group: 'Running:', describe: 'Run again on each save, until Ctrl-C' },
        kernel: {
          type: 'string',
          requiresArg: true,
          coerce: lastOf,
          group: 'Running:',
          describe: 'Run the scenarios on this Linux source tree, built as user-mode Linux, and compare with the model',
        },
      })
      .example('$0 run --kunitconfig=clk', 'The clock suites')
      .example("$0 run --kunitconfig=clk 'clk-range*'", 'Some of them')
      .example('$0 run my-pll.ts bugs/ --watch', 'Your own suites and scenarios')
      .example('$0 run bug.clk --kernel ~/linux', 'The same scenario on a real kernel'),
  run: async (options) => (await import('../../run/run.ts')).run(options),
});
