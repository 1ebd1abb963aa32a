import type { ArgumentsCamelCase, Argv } from 'yargs';

interface CommandSpec<Options> {
  /** The name and positional arguments, as yargs spells them: `diff <good> <bad>`. */
  readonly usage: string;
  readonly summary: string;
  /** Declares flags under their underscore names; the hyphen spellings come for free. */
  readonly options: (parser: Argv) => Argv<Options>;
  /** Returns the exit code. It imports what does the work, so that no other command pays for loading it. */
  readonly run: (options: ArgumentsCamelCase<Options>) => Promise<number>;
}

/** Adds one command to a parser. */
export type Command = (parser: Argv) => Argv;

export function defineCommand<Options>({ usage, summary, options, run }: CommandSpec<Options>): Command {
  return (parser) =>
    parser.command(usage, summary, options, async (given) => {
      process.exitCode = await run(given);
    });
}
