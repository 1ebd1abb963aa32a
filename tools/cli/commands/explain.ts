import { KERNEL_FLAGS, kernelSettingsOf } from '../flags/kernel-options.ts';
import { defineCommand } from './command.ts';

export const explainCommand = defineCommand({
  usage: 'explain <file> [case]',
  summary: 'Tell what each step of a scenario does, and why',
  options: (parser) =>
    parser
      .positional('file', { type: 'string', demandOption: true, describe: 'A .clk file; - is standard input' })
      .nargs('file', 1)
      .positional('case', { type: 'string', describe: 'Only the case of this name' })
      .options(KERNEL_FLAGS)
      .example([
        ['$0 explain bug.clk', 'Who asked whom for what, whose limit or hold decided it, and what moved'],
        ['$0 explain bugs.clk sibling_moves', 'One case'],
        ['$0 explain uart.clk --kernel ~/linux', 'On a real kernel; on a board, each op and what it writes'],
        ['$0 run my-pll.ts --explain', 'The same story for each TypeScript case that fails'],
      ]),
  async run(options) {
    const { file, case: caseName } = options;
    const kernel = kernelSettingsOf(options);
    if (kernel) return (await import('../../linux/commands/scenarios.ts')).explainOnKernel(file, caseName, kernel);
    const { explainFile } = await import('../../scenario/explain/explain-command.ts');
    const { runningTree } = await import('../../board/running-tree.ts');
    const { explainCase } = await import('../../scenario/explain/explain-case.ts');
    const { MODEL } = await import('../../scenario/play/stage.ts');
    return explainFile(file, caseName, MODEL, (_file, _scenario, one) => explainCase(file, one, runningTree));
  },
});
