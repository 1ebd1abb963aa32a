import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isatty } from 'node:tty';
import yargs from 'yargs';
import { InputError } from '../../framework/input/input-error.ts';
import { packageRoot } from '../io/package-root.ts';
import { complete } from './commands/completion.ts';
import { COMMANDS } from './commands/index.ts';
import { COMPLETING, respelt } from './spelling.ts';

const HELP_WIDTH = 120;

interface Internals {
  getInternalMethods(): { getUsageInstance(): { cacheHelpMessage(): void } };
}

function helpWidth(): number {
  return isatty(1) ? Math.min(process.stdout.columns || HELP_WIDTH, HELP_WIDTH) : HELP_WIDTH;
}

export async function runCommandLine(words: readonly string[]): Promise<void> {
  const { version } = JSON.parse(readFileSync(join(packageRoot(), 'package.json'), 'utf8')) as { version: string };
  const parser = yargs(respelt(words))
    .scriptName('kunit')
    .locale('en')
    .parserConfiguration({
      'camel-case-expansion': false,
      'dot-notation': false,
      'greedy-arrays': false,
      'parse-positional-numbers': false,
    })
    .version(version)
    .completion('completion', 'Print a completion script for bash or zsh', complete)
    .wrap(helpWidth())
    .alias('help', 'h')
    .strict(words[0] !== COMPLETING)
    .recommendCommands()
    .demandCommand(1, 'name a command')
    .exitProcess(false)
    .fail((message, error) => {
      throw message ? new InputError(`${message} (see --help)`) : error;
    });
  // yargs lays out the help before every command, in case it is wanted afterwards. Here it never is.
  (parser as unknown as Internals).getInternalMethods().getUsageInstance().cacheHelpMessage = () => {};
  await COMMANDS.reduce((withCommands, add) => add(withCommands), parser).parseAsync();
}
