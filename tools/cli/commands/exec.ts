import { engineFor } from '../engine.ts';
import { CONFIG_FLAGS } from '../flags/config-options.ts';
import { COVERAGE_FLAGS } from '../flags/coverage-options.ts';
import { EXEC_FLAGS, TESTS_ARGUMENT } from '../flags/exec-options.ts';
import { reportOptions } from '../flags/report-options.ts';
import { runRequestOf } from '../run-request.ts';
import { defineCommand } from './command.ts';

export const execCommand = defineCommand({
  usage: 'exec [tests..]',
  summary: 'Run the suites that the stored .config turns on',
  options: (parser) =>
    reportOptions(parser.positional('tests', TESTS_ARGUMENT).options(CONFIG_FLAGS).options(EXEC_FLAGS))
      .options(COVERAGE_FLAGS)
      .example("$0 exec 'clk-gate*'", 'After kunit config --kunitconfig=clk'),
  run: async (options) =>
    (await import('../../run/run.ts')).run(await engineFor(options), runRequestOf('exec', options)),
});
