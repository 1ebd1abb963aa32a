/** Which functions, tables, macros and variables a patch only gives another name. */

import { type Definition, piecesOf } from '../../../tree/c-text/definitions.ts';
import { isName, keyOf } from '../../../tree/c-text/tokens.ts';
import type { BySide } from './proof.ts';

export type Renames = ReadonlyMap<string, string>;

function wordsIn(definitions: readonly Definition[]): Set<string> {
  const tokens = definitions.flatMap((definition) => definition.tokens);
  const conditions = [...new Set(tokens.flatMap(({ branches }) => branches))].map(({ condition }) => condition);
  return new Set([...tokens.map(({ text }) => text), ...conditions.flatMap((condition) => condition.split(' '))]);
}

/** Those with a name that the other side never mentions. */
function ownTo(definitions: readonly Definition[], others: readonly Definition[]): Definition[] {
  const mentioned = wordsIn(others);
  return definitions.filter(({ name, kind }) => name && kind !== 'directive' && !mentioned.has(name));
}

/**
 * From old names to new. Any pairing would be sound, since each name is unknown to the other side: a wrong one only
 * leaves more to be proven.
 */
export function findRenames({ before, after }: BySide<readonly Definition[]>): Renames {
  const [gone, added] = [ownTo(before, after), ownTo(after, before)];
  const names = new Set([...gone, ...added].map(({ name }) => name));
  const [renames, taken] = [new Map<string, string>(), new Set<string>()];
  // A function's variables may have new names too.
  for (const isBlank of [(text: string) => names.has(text), isName]) {
    const shapeOf = ({ tokens }: Definition): string => tokens.map(({ text }) => (isBlank(text) ? '' : text)).join(' ');
    const shapes = new Map([...gone, ...added].map((one) => [one, shapeOf(one)]));
    for (const old of gone) {
      const now = added.find((one) => !taken.has(one.name) && shapes.get(one) === shapes.get(old));
      if (!now || renames.has(old.name)) continue;
      renames.set(old.name, now.name);
      taken.add(now.name);
    }
  }
  return renames;
}

export function renamed(definition: Definition, renames: Renames): Definition {
  if (!definition.tokens.some(({ text }) => renames.has(text))) return definition;
  const tokens = definition.tokens.map((token) => ({ ...token, text: renames.get(token.text) ?? token.text }));
  return { ...definition, name: renames.get(definition.name) ?? definition.name, tokens };
}

/** A function's parameters, variables and labels. */
function localsOf(definition: Definition): Set<string> {
  const [head = '', ...body] = piecesOf(definition).map((piece) => piece.map(({ text }) => text).join(' '));
  const declarations = body
    .filter((text) => /^(?!return |goto |case |else |do )\w+ [\w* ]*\w+ [=,;[]/.test(text))
    .map((text) => text.replace(/\(.*\)|\[.*?\]/g, '').replace(/=[^,]*/g, ','));
  const names = [head.slice(head.indexOf('(')), ...declarations].flatMap(
    (text) => text.match(/\w+(?= *[,;)[])/g) ?? [],
  );
  return new Set([...names, ...body.flatMap((text) => text.match(/^\w+(?= :)/) ?? [])]);
}

/** Whether two functions differ only in what they call their own parameters, variables and labels. */
export function differsInLocals({ before, after }: BySide<Definition>): boolean {
  if (before.kind !== 'function' || before.tokens.length !== after.tokens.length) return false;
  const numbered = (definition: Definition): string => {
    const locals = [...localsOf(definition)];
    const tokens = definition.tokens.map((token, at, all) => {
      const isLocal = locals.includes(token.text) && !/^(\.|->|struct|enum|union)$/.test(all[at - 1]?.text ?? '');
      return isLocal ? { ...token, text: `@${locals.indexOf(token.text)}` } : token;
    });
    return keyOf(tokens);
  };
  return numbered(before) === numbered(after);
}
