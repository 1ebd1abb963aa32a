import { InputError, type Place } from '../../input/input-error.ts';
import { ExpressionReader } from '../source/expression.ts';
import { PlacedText } from '../source/placed-text.ts';
import { Scanner } from '../source/scanner.ts';
import { Expander, type MacroScope } from './expander.ts';
import { isName, type Token } from './lexer.ts';
import { macroName } from './macro.ts';

function withDefinedAnswered(scope: MacroScope, tokens: readonly Token[]): Token[] {
  const result: Token[] = [];
  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at] as Token;
    if (token.text !== 'defined') {
      result.push(token);
      continue;
    }
    const inParentheses = tokens[at + 1]?.text === '(' && tokens[at + 3]?.text === ')';
    const name = macroName(tokens[at + (inParentheses ? 2 : 1)], token.place);
    result.push({ ...token, text: scope.macros.has(name) ? '1' : '0' });
    at += inParentheses ? 3 : 1;
  }
  return result;
}

function evaluate(scope: MacroScope, tokens: readonly Token[], place: Place): boolean {
  const source = new PlacedText(place);
  for (const { text } of Expander.expand(scope, withDefinedAnswered(scope, tokens))) {
    source.append(isName(text) ? '0 ' : `${text} `, place);
  }
  const scanner = new Scanner(source);
  const { value } = new ExpressionReader(scanner, 'cpp').expression();
  if (!scanner.atEnd) scanner.expected('an operator');
  return value !== 0n;
}

interface Group {
  readonly place: Place;
  /** `done` once a branch has been read, and throughout a group inside a skipped one. */
  state: 'reading' | 'seeking' | 'done';
  seenElse: boolean;
}

/** The open `#if` groups of one file. */
export class Conditionals {
  readonly #groups: Group[] = [];

  constructor(readonly scope: MacroScope) {}

  get skipping(): boolean {
    return (this.#groups.at(-1)?.state ?? 'reading') !== 'reading';
  }

  /** Returns whether the directive is a conditional one. */
  handle(directive: string, rest: readonly Token[], place: Place): boolean {
    if (!/^((el)?if(n?def)?|else|endif)$/.test(directive)) return false;
    if (directive.startsWith('if'))
      this.#groups.push({ place, state: this.skipping ? 'done' : 'seeking', seenElse: false });
    const group = this.#groups.at(-1);
    if (!group) throw new InputError(`#${directive} has no #if`, place);
    if (directive === 'endif') {
      this.#groups.pop();
      return true;
    }
    if (group.seenElse) throw new InputError(`#${directive} comes after #else`, place);
    group.seenElse = directive === 'else';
    if (group.state !== 'seeking') group.state = 'done';
    else if (this.#holds(directive, rest, place)) group.state = 'reading';
    return true;
  }

  endOfFile(): void {
    const open = this.#groups.at(-1);
    if (open) throw new InputError('this #if has no #endif', open.place);
  }

  #holds(directive: string, rest: readonly Token[], place: Place): boolean {
    if (directive.endsWith('def'))
      return this.scope.macros.has(macroName(rest[0], place)) !== directive.endsWith('ndef');
    return directive === 'else' || evaluate(this.scope, rest, place);
  }
}
