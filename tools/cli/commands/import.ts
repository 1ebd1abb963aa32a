import { KERNEL_FLAGS, kernelSettingsOf } from '../flags/kernel-options.ts';
import { defineCommand } from './command.ts';

export const importCommand = defineCommand({
  usage: 'import <dump>',
  summary: "Turn a clk_summary dump, or a board's drivers, into a scenario with that tree, rates and counts",
  options: (parser) =>
    parser
      .positional('dump', {
        type: 'string',
        demandOption: true,
        describe: 'A copy of /sys/kernel/debug/clk/clk_summary; - is standard input. With --kernel, a board',
      })
      .nargs('dump', 1)
      .options({
        focus: {
          type: 'string',
          array: true,
          requiresArg: true,
          describe: 'Only this clock, what feeds it and what it feeds (repeatable)',
        },
        output: {
          alias: 'o',
          type: 'string',
          requiresArg: true,
          describe: 'Write to this new file, instead of printing',
        },
      })
      .options(KERNEL_FLAGS)
      .example([
        ['$0 import clk_summary.txt -o clocks.clk', 'The whole clock tree'],
        ['$0 import clk_summary.txt --focus pll2', 'One PLL and all that it feeds'],
        ['$0 import rk3568-rock-3a --kernel ~/linux', "With the true types, from the tree's drivers"],
        ['$0 run clocks.clk', 'Run what was written'],
      ])
      .epilogue('A dump does not show clock types, so each is a guess, and is marked "# guessed" with its reason.'),
  async run(options) {
    const { dump, focus = [], output } = options;
    const kernel = kernelSettingsOf(options);
    if (kernel) {
      const { importBoard } = await import('../../linux/commands/import/import-command.ts');
      return importBoard({ dump, focus, output }, kernel);
    }
    const { importDump } = await import('../../board/import-command.ts');
    return importDump({ dump, focus, output });
  },
});
