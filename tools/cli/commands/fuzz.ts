import { LAW_NAMES, LAW_SUMMARIES } from '../../scenario/fuzz/law-names.ts';
import { KERNEL_FLAGS, kernelSettingsOf } from '../flags/kernel-options.ts';
import { defineCommand } from './command.ts';

export const fuzzCommand = defineCommand({
  usage: 'fuzz [file] [case]',
  summary: 'Make random clock trees and calls, and write each breach of an invariant as a scenario',
  options: (parser) =>
    parser
      .positional('file', { type: 'string', describe: 'Make random calls on the trees of this .clk file instead' })
      .nargs('file', 1)
      .positional('case', { type: 'string', describe: 'Only on the tree of this case' })
      .options({
        seed: { type: 'string', requiresArg: true, describe: 'The same seed gives the same runs [default: random]' },
        runs: {
          type: 'string',
          requiresArg: true,
          describe: 'How many sequences of calls to try [default: 10000, or 1000 on a file; a tenth with --kernel]',
        },
        law: { type: 'string', array: true, requiresArg: true, describe: 'Report only this invariant (repeatable)' },
        output: {
          alias: 'o',
          type: 'string',
          requiresArg: true,
          default: 'breaches',
          describe: 'The folder for the scenarios',
        },
      })
      .options(KERNEL_FLAGS)
      .example([
        ['$0 fuzz --seed 1', 'Random trees, every invariant'],
        ['$0 fuzz clocks.clk --law within-range', 'Your clocks, one invariant'],
        ['$0 fuzz --kernel ~/linux', "On the tree's own clock core"],
        ['$0 explain breaches/sibling_rate_moves.clk', 'See how a breach comes about'],
      ])
      .epilogue(
        [
          'Invariants:',
          ...LAW_NAMES.map((law) => `  ${law}: ${LAW_SUMMARIES[law]}`),
          '',
          'Exits with 1 if an invariant was broken.',
        ].join('\n'),
      ),
  async run(options) {
    const { file, case: caseName, seed, runs, law = [], output } = options;
    const request = { file, caseName, seed, runs, laws: law, folder: output };
    const kernel = kernelSettingsOf(options);
    if (kernel) return (await import('../../linux/commands/scenarios.ts')).fuzzOnKernel(request, kernel);
    const { fuzz } = await import('../../scenario/fuzz/fuzz-command.ts');
    return fuzz(request);
  },
});
