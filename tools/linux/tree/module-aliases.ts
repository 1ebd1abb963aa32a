/**
 * The names by which a driver's module is loaded. They are read from its source, with every `#if` taken as true,
 * since a board's kernel has no modules.
 */
import { type Definition, definitionsOf } from './c-text/definitions.ts';
import { type Token, tokenize } from './c-text/tokens.ts';

export const ALIAS_MACRO = /\bMODULE_(DEVICE_TABLE|ALIAS)\b/;

/** With the file's own macros replaced, and strings that follow one another joined. Other words stay as they are. */
function expand(tokens: readonly Token[], definitions: readonly Definition[], outer: readonly string[] = []): string[] {
  const words: string[] = [];
  for (const { text } of tokens) {
    const macro = definitions.find(({ name, tokens: [first] }) => name === text && first?.text === '#define');
    const isReplaced = macro && !outer.includes(text);
    for (const word of isReplaced ? expand(macro.tokens.slice(2, -1), definitions, [...outer, text]) : [text])
      words.push(
        word.startsWith('"') && words.at(-1)?.startsWith('"') ? words.pop()?.slice(0, -1) + word.slice(1) : word,
      );
  }
  return words;
}

const stringsIn = (words: readonly string[]): string[] =>
  words.flatMap((word) => (word.length > 2 && word.startsWith('"') ? word.slice(1, -1) : []));

/** A string that a row gives to its driver is no part of the name. */
const idsIn = (table: readonly string[]): string[] =>
  stringsIn(table.filter((_, at) => !/^(driver_)?data$/.test(table[at - 2] ?? '')));

/** In order, such as `of:acme,pll` for a compatible, `i2c:si5351a` and `platform:acme-pll`. */
export function moduleAliases(source: string): string[] {
  if (!ALIAS_MACRO.test(source)) return [];
  const definitions = definitionsOf(tokenize(source));
  const aliases = definitions.flatMap(({ tokens }) => {
    const [macro, , bus, , name] = tokens.map(({ text }) => text);
    if (macro === 'MODULE_ALIAS') return stringsIn(expand(tokens, definitions));
    if (macro !== 'MODULE_DEVICE_TABLE') return [];
    const tables = definitions.filter((one) => one.kind === 'data' && one.name === name && one.tokens !== tokens);
    return tables.flatMap((table) => idsIn(expand(table.tokens, definitions))).map((id) => `${bus}:${id}`);
  });
  return [...new Set(aliases)].sort();
}
