/** Cuts a C file into what stands at its top level, and each of those into statements or rows. */

import { END_OF_DIRECTIVE, isDirective, isName, type Token } from './tokens.ts';

export interface Definition {
  /** A macro that is called at the top level counts as data, and its first argument as its name. */
  readonly kind: 'function' | 'data' | 'declaration' | 'macro' | 'directive';
  readonly name: string;
  readonly tokens: readonly Token[];
}

const ATTRIBUTE = /^__(attribute__|printf|aligned|section|must_hold|acquires|releases|counted_by)$/;
const CONTROL = /^(if|for|while|switch)$/;

const depthChange = (text: string): number => Number('([{'.includes(text)) - Number(')]}'.includes(text));

/** Those outside all brackets, with each opening bracket. */
function outermost(tokens: readonly Token[]): string[] {
  let depth = 0;
  return tokens.flatMap(({ text }) => {
    const isOutside = depth === 0;
    depth += depthChange(text);
    return isOutside ? [text] : [];
  });
}

const callIn = (outer: readonly string[]): number =>
  outer.findIndex((text, at) => text === '(' && !ATTRIBUTE.test(outer[at - 1] ?? ''));

function hasBody(tokens: readonly Token[]): boolean {
  const outer = outermost(tokens);
  return outer.at(-1) === '{' && !outer.includes('=') && callIn(outer) >= 0;
}

/** `FOO(x)` or `static FOO(x)`, as against `int foo(x)`. */
const isInvocation = (outer: readonly string[]): boolean =>
  callIn(outer) > 0 && outer.slice(0, callIn(outer) - 1).every((text) => /^(static|const)$/.test(text));

function define(tokens: readonly Token[]): Definition {
  const [first = '', second = ''] = tokens.map(({ text }) => text);
  if (isDirective(first))
    return first.startsWith('#define')
      ? { kind: 'macro', name: second, tokens }
      : { kind: 'directive', name: first, tokens };
  const outer = outermost(tokens);
  const called = outer[callIn(outer) - 1];
  if (hasBody(tokens)) return { kind: 'function', name: called ?? '', tokens };
  if (isInvocation(outer) && !outer.includes('='))
    return { kind: 'data', name: tokens[tokens.findIndex(({ text }) => text === '(') + 1]?.text ?? '', tokens };
  const end = outer.findIndex((text) => '=[{;'.includes(text));
  const names = outer.slice(0, end < 0 ? undefined : end).filter(isName);
  const name = names.findLast((text) => !text.startsWith('__')) ?? '';
  if (outer.includes('=')) return { kind: 'data', name, tokens };
  const isVariable = !called && !outer.includes('{') && !/^(extern|typedef)$/.test(first) && name !== second;
  return { kind: isVariable ? 'data' : 'declaration', name: called ?? name, tokens };
}

export function definitionsOf(tokens: readonly Token[]): Definition[] {
  const definitions: Definition[] = [];
  let [start, depth, isInDirective] = [0, 0, false];
  for (const [at, { text, line }] of tokens.entries()) {
    isInDirective ||= isDirective(text);
    if (!isInDirective) depth += depthChange(text);
    const own = (): Token[] => tokens.slice(start, at + 1);
    const next = tokens[at + 1];
    const ends = (): boolean => {
      if (isInDirective) return text === END_OF_DIRECTIVE && isDirective(tokens[start]?.text);
      if (depth > 0) return false;
      if (text === '}') return hasBody(own());
      // Some macros are called with no semicolon.
      if (text === ')') return next?.line !== line && !/^(__|[{;=])/.test(next?.text ?? '') && isBareCall(own());
      return text === ';';
    };
    if (!next || ends()) {
      definitions.push(define(own()));
      [start, depth] = [at + 1, 0];
    }
    if (text === END_OF_DIRECTIVE) isInDirective = false;
  }
  return definitions;
}

function isBareCall(tokens: readonly Token[]): boolean {
  const outer = outermost(tokens);
  return outer.length === 2 && isInvocation(outer);
}

/** `endsAt` is asked of each token outside round and square brackets, with the number of braces that are then open. */
function cut(tokens: readonly Token[], endsAt: (text: string, braces: number, first: string) => boolean): Token[][] {
  const pieces: Token[][] = [[]];
  let [brackets, braces] = [0, 0];
  for (const token of tokens) {
    const { text } = token;
    const piece = pieces.at(-1) ?? [];
    piece.push(token);
    if ('{}'.includes(text)) braces += depthChange(text);
    else brackets += depthChange(text);
    if (brackets === 0 && endsAt(text, braces, piece[0]?.text ?? '')) pieces.push([]);
  }
  // The last row's comma is optional.
  return pieces
    .map((piece) => (piece.at(-1)?.text === ',' ? piece.slice(0, -1) : piece))
    .filter(({ length }) => length > 0);
}

/** A function's statements and the heads of its blocks, or the single values of anything else. */
export function piecesOf({ kind, tokens }: Definition): (readonly Token[])[] {
  if (kind === 'macro' || kind === 'directive') return [tokens];
  if (kind !== 'function') return cut(tokens, (text) => ',;{}'.includes(text));
  return cut(
    tokens,
    (text, _, first) => ';{}'.includes(text) || text === 'else' || (text === ')' && CONTROL.test(first)),
  );
}

/** As `piecesOf`, but each row of a table is whole. */
export function rowsOf(definition: Definition): (readonly Token[])[] {
  if (definition.kind !== 'data') return piecesOf(definition);
  const { tokens } = definition;
  // The rows are at the first level of braces that holds more than members of a struct.
  const body = tokens.findIndex(({ text }, at) => text === '{' && tokens[at + 1]?.text !== '.');
  const level = tokens
    .slice(0, body + 1)
    .reduce((sum, { text }) => sum + Number(text === '{') - Number(text === '}'), 0);
  const withCommas = tokens.flatMap((token) => (token.text === '}' ? [{ ...token, text: ',' }, token] : [token]));
  return cut(withCommas, (text, braces) => braces <= level && ',{'.includes(text));
}

/** What the tokens call, be it a function or a macro. */
export const callsIn = (tokens: readonly Token[]): string[] =>
  tokens.flatMap(({ text }, at) =>
    tokens[at + 1]?.text === '(' && isName(text) && !CONTROL.test(text) && !/^(return|sizeof|typeof)$/.test(text)
      ? [text]
      : [],
  );
