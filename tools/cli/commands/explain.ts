import { defineCommand } from './command.ts';

export const explainCommand = defineCommand({
  usage: 'explain <file> [case]',
  summary: 'Tell what each step of a scenario does, and why',
  options: (parser) =>
    parser
      .positional('file', { type: 'string', demandOption: true, describe: 'A .clk file; - is standard input' })
      .nargs('file', 1)
      .positional('case', { type: 'string', describe: 'Only the case of this name' })
      .example([
        ['$0 explain bug.clk', 'Who asked whom for what, whose limit or hold decided it, and what moved'],
        ['$0 explain bugs.clk sibling_moves', 'One case'],
        ['$0 run my-pll.ts --explain', 'The same story for each TypeScript case that fails'],
      ]),
  async run({ file, case: caseName }) {
    const { explainFile } = await import('../../scenario/explain/explain-command.ts');
    const { runningTree } = await import('../../board/running-tree.ts');
    return explainFile(file, caseName, runningTree);
  },
});
