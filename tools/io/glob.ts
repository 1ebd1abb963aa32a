const TOKEN = /\*+|\?|\[[!^]?\]?[^\]]*\]|\\?[\s\S]/g;

type Token = '*' | ((character: string) => boolean);

function characterClass(text: string): Token {
  const negated = /^\[[!^]/.test(text);
  const ranges = [...text.slice(negated ? 2 : 1, -1).matchAll(/([\s\S])(?:-([\s\S]))?/g)];
  return (character) => ranges.some(([, low = '', high = low]) => low <= character && character <= high) !== negated;
}

function tokenFor(text: string): Token {
  if (text.startsWith('*')) return '*';
  if (text === '?') return () => true;
  if (text.startsWith('[') && text.length > 1) return characterClass(text);
  return (character) => character === text.at(-1);
}

/** The kernel's globs: `*`, `?`, `[a-z]`, `[!a-z]` and `\` before a literal. A slash or a dot is not special. */
export function compileGlob(glob: string): (name: string) => boolean {
  const tokens = (glob.match(TOKEN) ?? []).map(tokenFor);
  return (name) => {
    let [token, offset] = [0, 0];
    // Going back to the latest star alone is enough, and keeps any pattern quick.
    let retry: [token: number, offset: number] | undefined;
    while (offset < name.length) {
      const current = tokens[token];
      if (current === '*') retry = [++token, offset];
      else if (current?.(name.charAt(offset))) [token, offset] = [token + 1, offset + 1];
      else if (retry) [token, offset] = [retry[0], ++retry[1]];
      else return false;
    }
    return tokens.slice(token).every((rest) => rest === '*');
  };
}

/** `SUITE` or `SUITE.CASE`. A suite named after a file may hold dots itself, so every dot is tried as the divider. */
export function compileTestGlob(glob: string): (suite: string, testCase: string) => boolean {
  const parts = glob.split('.');
  const readings = parts.map((_, index) => ({
    suite: compileGlob(parts.slice(0, index + 1).join('.')),
    testCase: compileGlob(index + 1 < parts.length ? parts.slice(index + 1).join('.') : '*'),
  }));
  return (suite, testCase) => readings.some((reading) => reading.suite(suite) && reading.testCase(testCase));
}

/** As in a shell: `*` stays within a folder, and `**` crosses any number. A folder that matches brings all below it. */
export function matchesParts(pattern: readonly string[], parts: readonly string[]): boolean {
  const [first, ...rest] = pattern;
  if (first === undefined) return true;
  if (first === '**') return parts.some((_, index) => matchesParts(rest, parts.slice(index)));
  return parts[0] !== undefined && compileGlob(first)(parts[0]) && matchesParts(rest, parts.slice(1));
}
