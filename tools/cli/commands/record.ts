import { defineCommand } from './command.ts';

export const recordCommand = defineCommand({
  usage: 'record <file>',
  summary: "Fill in a scenario's results, events and state from the model",
  options: (parser) =>
    parser
      .positional('file', { type: 'string', demandOption: true, describe: 'A .clk file; - is standard input' })
      .nargs('file', 1)
      .option('write', {
        type: 'boolean',
        describe: 'Update the file in place. Its comments stay, and so do the checks of an xfail case',
      })
      .example([
        ['$0 record bug.clk', 'See what each step does'],
        ['$0 record bug.clk --write', 'Make that what the file checks'],
      ]),
  async run({ file, write = false }) {
    const { recordFile } = await import('../../scenario/record-command.ts');
    return recordFile(file, write);
  },
});
