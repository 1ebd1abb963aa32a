import { hexEscape } from '../../kunit/ktap/escape.ts';
import { CI_COMMAND } from '../../kunit/ktap/syntax.ts';
import { printable } from './printable.ts';

/** GitHub also obeys a line that starts with `::`. */
export const CI_COMMANDS = new RegExp(`${CI_COMMAND.source}|:(?=:)(?<=^[^\\S\\n]*:)`, 'gm');

const WORTH_A_LOOK = /[^ -~]|##|::|section_/;

/** One line of a user's text that can neither drive a terminal nor give a CI system a command. */
export function inert(text: string): string {
  return WORTH_A_LOOK.test(text) ? printable(text).replace(CI_COMMANDS, hexEscape) : text;
}
