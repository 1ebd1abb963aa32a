import { engineFor } from '../engine.ts';
import { CONFIG_FLAGS, configChoiceOf } from '../flags/config-options.ts';
import { defineCommand } from './command.ts';

export const configCommand = defineCommand({
  usage: 'config',
  summary: 'Check a configuration and store it as BUILD_DIR/.config',
  options: (parser) =>
    parser.options(CONFIG_FLAGS).example('$0 config --kunitconfig=clk', 'Then kunit exec runs the clock suites'),
  run: async (options) =>
    (await import('../../run/prepare.ts')).config(await engineFor(options), configChoiceOf(options)),
});
