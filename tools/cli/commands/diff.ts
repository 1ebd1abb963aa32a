import { defineCommand } from './command.ts';

export const diffCommand = defineCommand({
  usage: 'diff <good> <bad>',
  summary: 'Compare two clk_summary dumps: each cause, with what followed from it',
  options: (parser) =>
    parser
      .positional('good', { type: 'string', demandOption: true, describe: 'The dump from when things worked' })
      .positional('bad', { type: 'string', demandOption: true, describe: 'The other dump; - is standard input' })
      .nargs({ good: 1, bad: 1 })
      .options({
        all: { type: 'boolean', default: false, describe: 'List every clock that followed, not just the first few' },
        json: { type: 'boolean', default: false, describe: 'Print JSON' },
      })
      .example([
        ['$0 diff v6.11.txt v6.12.txt', 'What a new kernel changed'],
        ['$0 diff board.txt board.clk', 'A dump against a one-case scenario'],
      ])
      .epilogue('Exits 0 if no clock differs, 1 if one does, and 2 if a file cannot be read.'),
  async run({ good, bad, all, json }) {
    const { diffBoards } = await import('../../board/diff-command.ts');
    return diffBoards({ good, bad, all, json });
  },
});
