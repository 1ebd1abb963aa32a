import { withBareInspectFlagFilled } from './flags/inspect-options.ts';
import { withBareReportFlagFilled } from './flags/report-options.ts';

export const REPORTING_COMMANDS: readonly string[] = ['run', 'exec', 'parse', 'review'];
/** The first word when the shell's completion script is asking. */
export const COMPLETING = '--get-yargs-completions';

/** `--raw-output=kunit` becomes `--raw_output=kunit`, kunit.py's spelling. */
function withUnderscores(word: string): string {
  return word.replace(/^--(no-)?([a-z][\w-]*)/, (_, no = '', name: string) => `--${no}${name.replaceAll('-', '_')}`);
}

/** Evens out the spellings that people bring from kunit.py and cpp, and that yargs would misread. */
export function respelt(words: readonly string[]): string[] {
  const [command = ''] = words;
  if (command === COMPLETING) return [...words];
  const hasReports = REPORTING_COMMANDS.includes(command);
  return words.map(withUnderscores).flatMap((word, index, all) => {
    // The value of `--qemu_args '-smp 8'` looks like a flag.
    if (word === '--qemu_args') return [];
    if (all[index - 1] === '--qemu_args') return `--qemu_args=${word}`;
    if (/^-[ID][^=]/.test(word)) return [word.slice(0, 2), word.slice(2)];
    return hasReports ? withBareInspectFlagFilled(withBareReportFlagFilled(word)) : word;
  });
}
