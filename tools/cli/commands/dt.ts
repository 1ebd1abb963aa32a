import type { Argv } from 'yargs';
import { type Command, defineCommand } from './command.ts';

const REPEATABLE = { type: 'string', array: true, requiresArg: true } as const;

const FILE_KINDS = 'A .dts, .dtso, .dtb or .dtbo file, an Android table, /proc/device-tree, or - for standard input';

function sourceOptions(parser: Argv) {
  return parser
    .option('include', {
      ...REPEATABLE,
      alias: 'I',
      describe: "A folder to search for included files; repeatable. A file in a kernel tree gets that tree's by itself",
    })
    .option('define', { ...REPEATABLE, alias: 'D', describe: 'Define a macro, as NAME or NAME=VALUE; repeatable' });
}

const compileCommand = defineCommand({
  usage: 'compile <file>',
  summary: 'Compile a devicetree source to a blob, as cpp and dtc would',
  options: (parser) =>
    sourceOptions(parser)
      .positional('file', { type: 'string', demandOption: true, describe: FILE_KINDS })
      .nargs('file', 1)
      .option('output', {
        type: 'string',
        alias: 'o',
        default: '-',
        nargs: 1,
        coerce: (given: string | string[]) => [given].flat().at(-1) ?? '-',
        describe: 'The blob to write, or - for standard output',
      })
      .option('symbols', {
        type: 'boolean',
        alias: '@',
        describe: 'Keep the labels in /__symbols__, so that overlays can use them',
      })
      .example('$0 dt compile board.dts -I include -o board.dtb', 'Compile a devicetree')
      .example('$0 dt compile camera.dtso --symbols -o camera.dtbo', 'Compile an overlay'),
  run: async ({ file, include, define, output, symbols }) => {
    const { compile } = await import('../../board/dt/compile.ts');
    return compile({ file, includeDirs: include, defines: define, output, symbols });
  },
});

const CHECK_SUMMARY = "Check devicetrees' clocks, resets and dmas, and hold their nodes against bindings";

const checkCommand = defineCommand({
  usage: 'check',
  summary: CHECK_SUMMARY,
  options: (parser) =>
    sourceOptions(parser)
      // The files are not declared, because yargs drops a `-` from a declared list.
      .strict(false)
      .strictOptions()
      .demandCommand(1, 'name a devicetree to check')
      .usage(`$0 dt check FILE..\n\n${CHECK_SUMMARY}.\n\nFILE: ${FILE_KINDS}`)
      .option('bindings', {
        ...REPEATABLE,
        describe: 'A folder of YAML bindings, or one file, to add to the shipped ones; repeatable',
      })
      .option('overlay', { ...REPEATABLE, describe: 'Apply this .dtso or .dtbo before checking; repeatable' })
      .option('strict', { type: 'boolean', describe: 'Fail on warnings too' })
      .example('$0 dt check board.dts -I include', 'Check a devicetree')
      .example('$0 dt check arch/arm64/boot/dts/qcom/*.dts', 'Check many')
      .example(
        '$0 dt check board.dtb --bindings linux/Documentation/devicetree/bindings/clock',
        "Add the kernel's clock bindings",
      )
      .example('$0 dt check board.dts --overlay camera.dtso', 'Check it with an overlay applied')
      .epilogue('Exits with 0 if there is no error, 1 if there is one, and 2 if a file cannot be read.'),
  run: async ({ _: words, include, define, bindings = [], overlay = [], strict = false }) => {
    const { check } = await import('../../board/dt/check.ts');
    return check({
      files: words.slice(2).map(String),
      includeDirs: include,
      defines: define,
      bindings,
      overlays: overlay,
      strict,
    });
  },
});

export const dtCommand: Command = (parser) =>
  parser.command('dt', 'Compile or check a devicetree', (dt) =>
    checkCommand(compileCommand(dt)).demandCommand(1, 'name a dt command: compile or check'),
  );
