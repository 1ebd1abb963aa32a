import { InputError } from '../../../framework/input/input-error.ts';
import { KERNEL_FLAGS, kernelSettingsOf } from '../flags/kernel-options.ts';
import { defineCommand } from './command.ts';

export const treeCommand = defineCommand({
  usage: 'tree <file> [case]',
  summary: "Draw the clock tree of a clk_summary dump, a scenario case, a devicetree or a board's drivers",
  options: (parser) =>
    parser
      .positional('file', {
        type: 'string',
        demandOption: true,
        describe:
          'A copy of /sys/kernel/debug/clk/clk_summary, a .clk, a .dts, a .dtb or /proc/device-tree; - is standard input',
      })
      .nargs('file', 1)
      .positional('case', {
        type: 'string',
        describe: "Which case of a .clk file to draw, as it ends; or which of a driver's compatibles",
      })
      .options({
        focus: {
          type: 'string',
          array: true,
          requiresArg: true,
          describe: 'Only this clock, what feeds it and what it feeds (repeatable)',
        },
        json: { type: 'boolean', describe: 'Print JSON', conflicts: ['dot', 'svg'] },
        dot: { type: 'boolean', describe: "Print Graphviz's DOT", conflicts: 'svg' },
        svg: { type: 'boolean', describe: 'Print an SVG picture' },
        output: {
          alias: 'o',
          type: 'string',
          requiresArg: true,
          describe:
            'Write to this file; .json, .dot or .svg at its end picks the format, and .dts saves a made-up board',
        },
        overlay: {
          type: 'string',
          array: true,
          requiresArg: true,
          describe: 'Apply this .dtso or .dtbo to a devicetree first (repeatable)',
        },
        include: {
          alias: 'I',
          type: 'string',
          array: true,
          requiresArg: true,
          describe: "A folder to search for a devicetree's includes (repeatable)",
        },
      })
      .options(KERNEL_FLAGS)
      .example([
        ['$0 tree clk_summary.txt --focus uart0', 'One clock of a dump'],
        ['$0 tree report.eml -o clocks.svg', 'A picture of the dump in a mail'],
        ['$0 tree bug.clk sibling_moves', 'The clocks after a case'],
        ['$0 tree board.dts -I linux/include', 'What a devicetree tells'],
        ['$0 tree rk3568-rock-3a --kernel ~/linux', "What the tree's own drivers register on that board"],
      ]),
  async run(options) {
    const { file, case: caseName, focus = [], include, overlay, output, json, dot, svg } = options;
    const kernel = kernelSettingsOf(options);
    if (kernel) {
      if (include ?? overlay)
        throw new InputError(
          `--${include ? 'include' : 'overlay'} cannot be used with --kernel; name a .dtb that has it all`,
        );
      const { drawRealTree } = await import('../../linux/commands/tree.ts');
      return drawRealTree({ file, caseName, focus, output, json, dot, svg }, kernel);
    }
    const { drawTree } = await import('../../board/tree-command.ts');
    return drawTree({ file, caseName, focus, includeDirs: include, overlays: overlay, output, json, dot, svg });
  },
});
