/** The pieces of a C file that start at the margin: functions, tables, macros. */
function definitionsIn(text: string): Map<string, string> {
  const code = text.replace(/\/\*[\s\S]*?\*\//g, '');
  const pieces = code.split(/(?<=^\}[^\n]*\n|\n\n)(?=\S)/m);
  const definitions = new Map<string, string>();
  for (const piece of pieces) {
    const [, name = ''] = /(\w+)\s*(?:\[\w*\]\s*)*(?:__\w+\s*)?[(=]/.exec(piece) ?? [];
    definitions.set(name, (definitions.get(name) ?? '') + piece.replace(/\s+/g, ' '));
  }
  return definitions;
}

/** The names in a C file whose meaning an edit may have changed: what was edited, and all in the file that uses it. */
export function affectedSymbols(before: string, after: string): Set<string> {
  const [old, now] = [definitionsIn(before), definitionsIn(after)];
  const affected = new Set([...old.keys(), ...now.keys()].filter((name) => name && old.get(name) !== now.get(name)));
  const users = [...old, ...now].map(([name, body]) => ({ name, words: new Set(body.match(/\w+/g)) }));
  for (const symbol of affected) for (const { name, words } of users) if (name && words.has(symbol)) affected.add(name);
  return affected;
}
