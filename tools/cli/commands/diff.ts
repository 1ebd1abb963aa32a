import { InputError } from '../../../framework/input/input-error.ts';
import { KERNEL_FLAGS, kernelSettingsOf } from '../flags/kernel-options.ts';
import { LIST, TEXT } from '../flags/option-values.ts';
import { defineCommand } from './command.ts';

const group = 'Patches and boards, with --kernel:';

export const diffCommand = defineCommand({
  usage: 'diff [good] [bad] [drivers..]',
  summary: 'Compare two clk_summary dumps, or a tree with and without a patch: each cause, and what followed',
  options: (parser) =>
    parser
      .positional('good', { type: 'string', describe: 'The dump from when things worked' })
      .positional('bad', { type: 'string', describe: 'The other dump; - is standard input' })
      .positional('drivers', {
        type: 'string',
        array: true,
        describe: 'With two trees, each file is a driver to compare',
      })
      .nargs({ good: 1, bad: 1 })
      .options({
        all: { type: 'boolean', default: false, describe: 'List every clock that followed, not just the first few' },
        json: { type: 'boolean', default: false, describe: 'Print JSON' },
      })
      .options(KERNEL_FLAGS)
      .options({
        board: { ...LIST, group, describe: 'Compare on this board. Repeatable [default: those that use the files]' },
        recorded: {
          type: 'boolean',
          group,
          describe: 'For a change to the core, also run the recorded cases; on by default (--no-recorded)',
        },
        output: { ...TEXT, alias: 'o', group, describe: 'Write the regression test to this new .clk file' },
      })
      .example([
        ['$0 diff v6.11.txt v6.12.txt', 'What a new kernel changed'],
        ['$0 diff clk_summary.txt clocks.clk', 'A dump against a one-case scenario'],
        ['$0 diff --kernel ~/linux --patch fix.patch -o fix.clk', 'What a fix changes, and its regression test'],
        [
          '$0 diff --kernel linux-7.1 --against linux-6.12 --board rk3568-rock-3a',
          'What a new release changes for a board',
        ],
      ])
      .epilogue(
        'Exits 0 if no clock differs, 1 if one does, and 2 if a file cannot be read or some of a patch was not tried.',
      ),
  async run(options) {
    const { good, bad, all, json, board: boards = [], output } = options;
    const files = [good, bad, ...(options.drivers ?? [])].filter((file) => file !== undefined);
    const kernel = kernelSettingsOf(options);
    if (kernel) {
      if (!kernel.patch) throw new InputError('with --kernel, diff needs one of --patch, --revert and --against');
      return (await import('../../linux/checks/diff/diff-command.ts')).diffPatch(
        { boards, drivers: files, all, json, output, triesRecorded: options.recorded ?? true },
        kernel,
      );
    }
    if (boards.length > 0 || output !== undefined) throw new InputError('--board and --output need --kernel TREE');
    if (good === undefined || bad === undefined || files.length > 2)
      throw new InputError('diff needs two dumps, or --kernel with a patch (see --help)');
    return (await import('../../board/diff-command.ts')).diffBoards({ good, bad, all, json });
  },
});
