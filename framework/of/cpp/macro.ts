import { InputError, type Place } from '../../input/input-error.ts';
import type { Budget } from '../limits.ts';
import { isName, spell, type Token, tokenEnd } from './lexer.ts';

export interface Macro {
  readonly name: string;
  /** The position of each parameter. Absent for a macro that takes no parentheses. */
  readonly parameters?: ReadonlyMap<string, number>;
  /** The last parameter takes all the remaining arguments. */
  readonly variadic?: boolean;
  readonly body: readonly Token[];
}

export function macroName(token: Token | undefined, place: Place): string {
  if (!token || !isName(token.text)) throw new InputError('expected the name of a macro', place);
  return token.text;
}

/** `tokens` is what follows `#define`. */
export function readDefinition(tokens: readonly Token[], place: Place): Macro {
  const name = macroName(tokens[0], place);
  const hasParameters = tokens[1]?.text === '(' && !tokens[1].spaceBefore;
  const close = hasParameters ? tokens.findIndex(({ text }) => text === ')') : 0;
  const body = tokens.slice(close + 1);
  if (body[0]?.text === '##' || body.at(-1)?.text === '##') {
    throw new InputError(`"##" cannot be at either end of the macro ${name}`, place);
  }
  if (!hasParameters) return { name, body };
  const list = spell(tokens.slice(2, close));
  const variadic = list.endsWith('...');
  const names = list === '' ? [] : list.split(',').map((parameter) => parameter.trim());
  if (variadic) names.push(names.pop()?.slice(0, -3).trim() || '__VA_ARGS__');
  const parameters = new Map(names.map((parameter, position) => [parameter, position]));
  if (close < 0 || parameters.size < names.length || !names.every((parameter) => /^[A-Za-z_]\w*$/.test(parameter))) {
    throw new InputError(`the parameters of the macro ${name} must be different names, in parentheses`, place);
  }
  return { name, parameters, variadic, body };
}

/** One use of a macro. */
export interface Call {
  readonly macro: Macro;
  /** The macro's name, where it was used. */
  readonly site: Token;
  readonly args: readonly (readonly Token[])[];
  readonly expandArgument: (position: number) => readonly Token[];
}

function stringify(tokens: readonly Token[]): string {
  const escaped = tokens.map((token) =>
    /^["']/.test(token.text) ? { ...token, text: token.text.replace(/["\\]/g, '\\$&') } : token,
  );
  return `"${spell(escaped)}"`;
}

/** The macro's body with its arguments put in, and `#` and `##` applied. */
export function substitute({ macro, site, args, expandArgument }: Call, budget: Budget): Token[] {
  const { body, parameters, variadic } = macro;
  const { place } = site;
  const out: Token[] = [];
  const emit = (text: string, spaceBefore: boolean, frozen = false, writtenAs?: string): void => {
    budget.spend('tokens of macro expansion', 1, place);
    budget.spend('bytes of macro expansion', text.length, place);
    out.push({
      text,
      spaceBefore: out.length === 0 ? site.spaceBefore : spaceBefore,
      place,
      expanded: true,
      frozen,
      writtenAs,
    });
  };
  const positionAt = (index: number): number | undefined => parameters?.get(body[index]?.text ?? '');
  // Whether `##` has nothing on its left, and the space before what gave nothing.
  let leftIsEmpty = false;
  let spaceOwed = false;

  for (let index = 0, pasting = false; index < body.length; index++) {
    const token = body[index] as Token;
    if (token.text === '##') {
      pasting = true;
      continue;
    }
    const position = positionAt(index);
    // cpp runs in assembler mode, where a `#` before anything but a parameter is text, as in `#clock-cells`.
    const quoted = token.text === '#' ? positionAt(index + 1) : undefined;
    let piece: readonly Token[] = [token];
    if (quoted !== undefined) {
      piece = [{ ...token, text: stringify(args[quoted] ?? []) }];
      index++;
    } else if (position !== undefined) {
      piece = pasting || body[index + 1]?.text === '##' ? (args[position] ?? []) : expandArgument(position);
    }

    // GNU C's `, ## __VA_ARGS__` pastes nothing, and drops the comma if there are no such arguments.
    const afterComma = pasting && variadic && position === args.length - 1 && body[index - 2]?.text === ',';
    if (afterComma && piece.length === 0) out.pop();
    const space: boolean = spaceOwed || (token.spaceBefore && !pasting);
    for (const [at, { text, spaceBefore, frozen, writtenAs }] of piece.entries()) {
      const left = out.at(-1);
      // Assembler mode also allows a `##` that makes no single token, as in `pin-##n`: both then stay.
      if (at === 0 && pasting && !leftIsEmpty && left && fuses(left.text, text)) {
        out.pop();
        emit(left.text + text, left.spaceBefore);
      } else {
        emit(text, at === 0 ? space : spaceBefore, frozen, writtenAs);
      }
    }
    leftIsEmpty = piece.length === 0 && (leftIsEmpty || !pasting);
    spaceOwed = piece.length === 0 && space;
    pasting = false;
  }
  return out;
}

/** Whether two tokens with nothing between them would be read as something else. */
export function fuses(left: string, right: string): boolean {
  return tokenEnd(left + right, 0) > left.length;
}
