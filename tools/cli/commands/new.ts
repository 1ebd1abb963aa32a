import { TEXT } from '../flags/option-values.ts';
import { defineCommand } from './command.ts';

export const newCommand = defineCommand({
  usage: 'new <name>',
  summary: 'Write a regression test that runs at once',
  options: (parser) =>
    parser
      .positional('name', { type: 'string', demandOption: true, describe: 'The file to write; .clk or .ts is added' })
      .option('ts', { type: 'boolean', describe: 'Write a TypeScript suite rather than a scenario' })
      .option('board', { ...TEXT, describe: "With --ts, a suite for this board's real drivers" })
      .example([
        ['$0 new uart-rate', 'A scenario, uart-rate.clk, which can also run on a real kernel'],
        ['$0 new tests/my-pll --ts', 'A TypeScript suite, tests/my-pll.ts, for a driver of your own'],
        ['$0 new audio --ts --board rk3368-lion-haikou', 'A suite on a board, to run with --kernel'],
      ]),
  async run({ name, ts = false, board }) {
    const { writeNewTest } = await import('../../scenario/new-command.ts');
    return writeNewTest(name, ts, board);
  },
});
