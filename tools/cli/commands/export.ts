import { EXIT } from '../../io/exit-code.ts';
import { lastOf } from '../flags/option-values.ts';
import { defineCommand } from './command.ts';

export const exportCommand = defineCommand({
  usage: 'export <file> [case]',
  summary: 'Print a scenario as a C KUnit suite for the kernel',
  options: (parser) =>
    parser
      .positional('file', { type: 'string', demandOption: true, describe: 'A scenario file (.clk)' })
      .positional('case', { type: 'string', describe: 'Only this case' })
      .option('name', {
        type: 'string',
        requiresArg: true,
        coerce: lastOf,
        describe: 'Call the suite clk_NAME',
        defaultDescription: "the file's name",
      })
      .example('$0 export bug.clk > clk_bug_test.c', 'Every case of bug.clk')
      .example('$0 export bugs.clk uart_moves --name uart', 'One case, as the suite clk_uart')
      .epilogue(
        'The comment at the top of the C says how to add it to drivers/clk, and the one above each case lists any ' +
          'check that C cannot make. To try a scenario on a kernel: kunit run bug.clk --kernel TREE',
      ),
  async run({ file, case: caseName, name }) {
    const [{ exportFile }, { writeOut }] = await Promise.all([
      import('../../scenario/export/export-file.ts'),
      import('../../io/streams.ts'),
    ]);
    writeOut(exportFile(file, caseName, name).text);
    return EXIT.ok;
  },
});
