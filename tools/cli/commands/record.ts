import { KERNEL_FLAGS, kernelSettingsOf } from '../flags/kernel-options.ts';
import { defineCommand } from './command.ts';

export const recordCommand = defineCommand({
  usage: 'record <file>',
  summary: "Fill in a scenario's results, events and state from the model, or from a real kernel",
  options: (parser) =>
    parser
      .positional('file', { type: 'string', demandOption: true, describe: 'A .clk file; - is standard input' })
      .nargs('file', 1)
      .option('write', {
        type: 'boolean',
        describe: 'Update the file in place. Its comments stay, and so do the checks of an xfail case',
      })
      .options(KERNEL_FLAGS)
      .example([
        ['$0 record bug.clk', 'See what each step does'],
        ['$0 record bug.clk --write', 'Make that what the file checks'],
        ['$0 record uart.clk --kernel ~/linux', 'From a real kernel, with a board or without'],
      ]),
  async run(options) {
    const { file, write = false } = options;
    const kernel = kernelSettingsOf(options);
    if (kernel) return (await import('../../linux/commands/scenarios.ts')).recordOnKernel(file, write, kernel);
    const { recordFile } = await import('../../scenario/record-command.ts');
    return recordFile(file, write);
  },
});
