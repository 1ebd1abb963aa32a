/** C as words, without its comments and layout. Nothing is expanded, so this holds for every configuration. */

/** The lines between one `#if`, `#elif` or `#else` and the next of its kind. */
export interface Branch {
  /** Such as `#ifdef CONFIG_PM`, with those before it for an `#else`. */
  readonly condition: string;
  readonly first: number;
  last: number;
}

export interface Token {
  readonly text: string;
  readonly line: number;
  /** The outermost first. */
  readonly branches: readonly Branch[];
}

/** A directive runs from a token such as `#include` to this one. */
export const END_OF_DIRECTIVE = '\n';

const TOKEN =
  /\/\*[\s\S]*?\*\/|\/\/(?:\\\n|[^\n])*|\\\r?\n|\n|(?:L|u8?|U)?"(?:[^"\\\n]|\\[\s\S])*"|'(?:[^'\\\n]|\\.)+'|\w+|->|\+\+|--|<<=?|>>=?|&&|\|\||##|\.\.\.|[-+*/%&|^!=<>]=|\S/g;

export const isName = (text = ''): boolean => /^[A-Za-z_]\w*$/.test(text);

export const isDirective = (text = ''): boolean => /^#\w/.test(text);

interface Word {
  readonly text: string;
  readonly line: number;
  readonly followsClosely: boolean;
}

/** A comment or a backslash may carry one on past a line's end. */
function logicalLines(source: string): Word[][] {
  const lines: Word[][] = [[]];
  let [line, end] = [1, 0];
  for (const { 0: text, index } of source.matchAll(TOKEN)) {
    if (text === '\n') lines.push([]);
    else if (!/^(\/\*[\s\S]|\/\/|\\\r?\n)/.test(text))
      lines.at(-1)?.push({ text, line, followsClosely: index === end });
    for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) line++;
    end = index + text.length;
  }
  return lines;
}

/** Conditional directives become each token's `branches`, unless they do not pair up. */
export function tokenize(source: string): Token[] {
  const tokens: Token[] = [];
  let branches: readonly Branch[] = [];
  const add = (text: string, line: number): void => void tokens.push({ text, line, branches });
  for (const words of logicalLines(source)) {
    const [hash, verb, ...rest] = words;
    if (hash?.text !== '#' || !verb) {
      for (const { text, line } of words) add(text, line);
      continue;
    }
    const [{ line }, open] = [hash, branches.at(-1)];
    const condition = [`#${verb.text}`, ...rest.map(({ text }) => text)].join(' ');
    const branch = (text: string): Branch => ({ condition: text, first: line, last: Number.POSITIVE_INFINITY });
    if (/^if(n?def)?$/.test(verb.text)) branches = [...branches, branch(condition)];
    else if (open && /^(el(se|if)|endif)$/.test(verb.text)) {
      open.last = line;
      branches = [
        ...branches.slice(0, -1),
        ...(verb.text === 'endif' ? [] : [branch(`${open.condition} ${condition}`)]),
      ];
    } else {
      // A space is all that tells a macro with arguments from one whose text is in brackets.
      const takesArguments = verb.text === 'define' && rest[1]?.text === '(' && rest[1].followsClosely;
      add(takesArguments ? '#define()' : `#${verb.text}`, line);
      for (const word of rest) add(word.text, word.line);
      add(END_OF_DIRECTIVE, words.at(-1)?.line ?? line);
    }
  }
  for (const { first } of branches) tokens.push({ text: '#unterminated', line: first, branches: [] });
  return tokens;
}

/** Two runs of tokens have the same key if they read the same under the same conditions. */
export function keyOf(tokens: readonly Token[]): string {
  let last: readonly Branch[] = [];
  return tokens
    .map(({ text, branches }) => {
      const isSame = branches.length === last.length && branches.every((one, at) => one === last[at]);
      last = branches;
      return isSame ? text : `\0${branches.map(({ condition }) => condition).join('\0')}\0 ${text}`;
    })
    .join(' ');
}

export const asWritten = ({ condition }: Branch): string => condition.replace(/(?<=[(!]) | (?=\))|(?<=\w) (?=\()/g, '');
