/** Which functions, tables and macros a patch only gives another name. */

import type { Definition } from '../../../tree/c-text/definitions.ts';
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
  const shapeOf = ({ tokens }: Definition): string => tokens.map(({ text }) => (names.has(text) ? '' : text)).join(' ');
  const shapes = new Map([...gone, ...added].map((one) => [one, shapeOf(one)]));
  const [renames, taken] = [new Map<string, string>(), new Set<string>()];
  for (const old of gone) {
    const now = added.find((one) => !taken.has(one.name) && shapes.get(one) === shapes.get(old));
    if (!now || renames.has(old.name)) continue;
    renames.set(old.name, now.name);
    taken.add(now.name);
  }
  return renames;
}

export function renamed(definition: Definition, renames: Renames): Definition {
  if (!definition.tokens.some(({ text }) => renames.has(text))) return definition;
  const tokens = definition.tokens.map((token) => ({ ...token, text: renames.get(token.text) ?? token.text }));
  return { ...definition, name: renames.get(definition.name) ?? definition.name, tokens };
}
