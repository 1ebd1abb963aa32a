import { engineFor } from '../engine.ts';
import { CONFIG_FLAGS, configChoiceOf } from '../flags/config-options.ts';
import { defineCommand } from './command.ts';

export const buildCommand = defineCommand({
  usage: 'build',
  summary: 'Configure, then check that every suite compiles and loads',
  options: (parser) =>
    parser.options(CONFIG_FLAGS).example('$0 build --kunitconfig=clk', 'Then kunit exec runs the clock suites'),
  run: async (options) =>
    (await import('../../run/prepare.ts')).build(await engineFor(options), configChoiceOf(options)),
});
