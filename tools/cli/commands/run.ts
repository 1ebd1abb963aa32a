import { engineFor } from '../engine.ts';
import { CONFIG_FLAGS } from '../flags/config-options.ts';
import { COVERAGE_FLAGS } from '../flags/coverage-options.ts';
import { EXEC_FLAGS, TESTS_ARGUMENT } from '../flags/exec-options.ts';
import { reportOptions } from '../flags/report-options.ts';
import { runRequestOf } from '../run-request.ts';
import { defineCommand } from './command.ts';

export const runCommand = defineCommand({
  usage: 'run [tests..]',
  summary: 'Run suites and scenarios',
  options: (parser) =>
    reportOptions(parser.positional('tests', TESTS_ARGUMENT).options(CONFIG_FLAGS).options(EXEC_FLAGS))
      .options(COVERAGE_FLAGS)
      .options({
        watch: { type: 'boolean', group: 'Running:', describe: 'Run again on each save, until Ctrl-C' },
      })
      .example('$0 run --kunitconfig=clk', 'The clock suites')
      .example("$0 run --kunitconfig=clk 'clk-range*'", 'Some of them')
      .example('$0 run my-pll.ts bugs/ --watch', 'Your own suites and scenarios')
      .example('$0 run bug.clk --kernel ~/linux', 'The same scenario on a real kernel'),
  run: async (options) =>
    (await import('../../run/run.ts')).run(await engineFor(options), runRequestOf('run', options)),
});
