import { MAX_NESTING } from './limits.ts';
import { quote, type Tokens } from './tokens.ts';

const COMPARISONS = ['=', '!=', '<', '<=', '>', '>='] as const;
export type Comparison = (typeof COMPARISONS)[number];

/** A bare word is an option's name if there is such an option, and otherwise stands for itself, as `y` and `8` do. */
export interface Operand {
  readonly kind: 'word' | 'string';
  readonly text: string;
}

export type Expression =
  | Operand
  | { readonly kind: 'not'; readonly term: Expression }
  | { readonly kind: '&&' | '||'; readonly terms: readonly Expression[] }
  | { readonly kind: 'compare'; readonly operator: Comparison; readonly left: Operand; readonly right: Operand };

export function allOf(terms: readonly Expression[]): Expression {
  return { kind: '&&', terms };
}

export function parseOperand(tokens: Tokens): Operand {
  return tokens.atString()
    ? { kind: 'string', text: tokens.string('a value') }
    : { kind: 'word', text: tokens.word('an option or a value') };
}

export function parseExpression(tokens: Tokens, depth = 0): Expression {
  const chain = (kind: '&&' | '||', parseTerm: () => Expression): Expression => {
    const first = parseTerm();
    const terms = [first];
    while (tokens.accept(kind)) terms.push(parseTerm());
    return terms.length > 1 ? { kind, terms } : first;
  };
  return chain('||', () => chain('&&', () => parseFactor(tokens, depth)));
}

function parseFactor(tokens: Tokens, depth: number): Expression {
  if (depth > MAX_NESTING) tokens.fail(`the expression nests deeper than the limit of ${MAX_NESTING}`);
  if (tokens.accept('!')) return { kind: 'not', term: parseFactor(tokens, depth + 1) };
  if (tokens.accept('(')) {
    const inner = parseExpression(tokens, depth + 1);
    tokens.expect(')');
    return inner;
  }
  const left = parseOperand(tokens);
  const operator = COMPARISONS.find((candidate) => tokens.accept(candidate));
  return operator ? { kind: 'compare', operator, left, right: parseOperand(tokens) } : left;
}

export function formatExpression(expression: Expression): string {
  const bracketed = (term: Expression): string =>
    'terms' in term ? `(${formatExpression(term)})` : formatExpression(term);
  switch (expression.kind) {
    case 'word':
      return expression.text;
    case 'string':
      return quote(expression.text);
    case 'not':
      return `!${bracketed(expression.term)}`;
    case 'compare':
      return [formatExpression(expression.left), expression.operator, formatExpression(expression.right)].join(' ');
    default:
      return expression.terms.map(bracketed).join(` ${expression.kind} `);
  }
}

export function wordsIn(expression: Expression): string[] {
  if ('terms' in expression) return expression.terms.flatMap(wordsIn);
  if (expression.kind === 'not') return wordsIn(expression.term);
  if (expression.kind === 'compare') return [expression.left, expression.right].flatMap(wordsIn);
  return expression.kind === 'word' ? [expression.text] : [];
}

/** The conditions that must all hold for `expression` to hold. */
export function conjuncts(expression: Expression): Expression[] {
  return expression.kind === '&&' ? expression.terms.flatMap(conjuncts) : [expression];
}
