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

/** For each definition that was edited, its name and those of all in the file that use it. */
function reachOfEdits(before: string, after: string): Map<string, Set<string>> {
  const [old, now] = [definitionsIn(before), definitionsIn(after)];
  const edited = [...old.keys(), ...now.keys()].filter((name) => name && old.get(name) !== now.get(name));
  const users = [...old, ...now].map(([name, body]) => ({ name, words: new Set(body.match(/\w+/g)) }));
  const reachOf = (start: string): Set<string> => {
    const reached = new Set([start]);
    for (const symbol of reached) for (const { name, words } of users) if (name && words.has(symbol)) reached.add(name);
    return reached;
  };
  return new Map([...new Set(edited)].map((name) => [name, reachOf(name)]));
}

/** The names in a C file whose meaning an edit may have changed: what was edited, and all in the file that uses it. */
export function affectedSymbols(before: string, after: string, edited = ''): Set<string> {
  const reach = reachOfEdits(before, after);
  return reach.get(edited) ?? new Set([...reach.values()].flatMap((reached) => [...reached]));
}

/** A `compatible` with the data or the function that a driver has for it. */
const ENTRY = /\.compatible\s*=\s*"([^"]+)"[^}]*?\.data\s*=([^,}]*)|OF_DECLARE\w*\([^"]*"([^"]+)"\s*,\s*(\w+)/g;

/** In a driver for several chips, the edited definitions that belong to some of them, each with their compatibles. */
export function chipsOfEdits(before: string, after: string): Map<string, string[]> {
  const entries = [...`${after}${before}`.matchAll(ENTRY)].map((found) => found.slice(1).filter(Boolean));
  const edits = [...reachOfEdits(before, after)].map(([name, reached]): [string, string[]] => [
    name,
    [
      ...new Set(
        entries.flatMap(([compatible = '', data = '']) =>
          data.match(/\w+/g)?.some((word) => reached.has(word)) ? [compatible] : [],
        ),
      ),
    ],
  ]);
  return new Map(edits.filter(([, compatibles]) => compatibles.length > 0));
}
