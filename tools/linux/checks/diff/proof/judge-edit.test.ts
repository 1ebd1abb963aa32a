import { describe, expect, test } from 'vitest';
import { definitionsOf } from '../../../tree/c-text/definitions.ts';
import { tokenize } from '../../../tree/c-text/tokens.ts';
import { editsOf, linesOf } from './edits.ts';
import { judgeEdit } from './judge-edit.ts';
import { findRenames } from './renames.ts';

const SOURCE = `#include <linux/io.h>
#define SHIFT 4
#define LATE 9

static const struct row rows[] = {
	ROW("uart", 1),
	ROW("spi", 2)
};

static const int saved[] = { 8, 12 };

static int set(struct pll *pll, int rate)
{
	int old = pll->rate;

	pll->rate = rate << SHIFT;
	pll->mode = 3;
	barrier();
	return old;
}

#ifdef CONFIG_PM
static int resume(struct pll *pll) { int at = LATE; return set(pll, at); }
#endif

#ifdef CONFIG_OF
static int probe(void)
{
	hws[0] = clk_make("uart");
	hws[1] = clk_make("spi");
	return set(NULL, 0);
}
#endif
module_init(probe)
static int last;
`;

function edit(...replacements) {
  const edited = replacements.reduce((text, [from, to]) => {
    expect(text).toMatch(from);
    return text.replace(from, to);
  }, SOURCE);
  const texts = { before: SOURCE, after: edited };
  const definitions = { before: definitionsOf(tokenize(SOURCE)), after: definitionsOf(tokenize(edited)) };
  return { texts, file: editsOf('drivers/clk/clk-acme.c', definitions, findRenames(definitions)) };
}

/** On one board, where all has run but what is under CONFIG_PM. */
function verdicts({ isSame, after = ['uart', 'spi'] }, ...replacements) {
  const { texts, file } = edit(...replacements);
  const sideOf = (text) => ({
    lines: new Set(tokenize(text).flatMap(({ line, branches }) => (/PM/.test(branches[0]?.condition) ? [] : [line]))),
    symbols: new Set(['rows', 'set', 'probe']),
    configured: new Set(['HZ']),
  });
  const counts = { lines: new Map(), functions: new Map([['all', { first: 1, last: 99, count: 1 }]]) };
  const board = {
    board: 'acme',
    isBuilt: { before: true, after: true },
    compiled: {
      sides: { before: sideOf(texts.before), after: sideOf(texts.after) },
      differsWith: isSame ? undefined : 64,
    },
    compatibles: new Set(),
    registrations: { before: ['uart', 'spi'], after },
  };
  const evidence = { boards: [board], counts: { before: counts, after: counts }, chips: new Map() };
  const all = file.edits.map((one) => judgeEdit(one, file, evidence));
  return [...new Set(all.map(({ evidence, gap }) => evidence ?? gap))];
}

test('a file is cut into its definitions', () => {
  expect(definitionsOf(tokenize(SOURCE)).map(({ kind, name }) => `${kind} ${name}`)).toEqual([
    'directive #include',
    'macro SHIFT',
    'macro LATE',
    'data rows',
    'data saved',
    'function set',
    'function resume',
    'function probe',
    'data probe',
    'data last',
  ]);
});

test('comments and layout are no edit', () => {
  expect(edit([/\t/g, '  /* a\n b */ '], [/SHIFT 4/, 'SHIFT \\\n 4 // four']).file.edits).toEqual([]);
});

test.each([
  ['a comment that swallows the next line', /(?=\tbarrier)/, '// \\\n'],
  ['a comment that never ends', /$/, '/* '],
  ['an #if that never ends', /$/, '#if 0\n'],
  ['a space in a string', /"spi"/, '"spi "'],
])('%s is an edit', (_, from, to) => {
  expect(edit([from, to]).file.edits).not.toEqual([]);
});

test('an edit has the lines of its statement, on the side that has it', () => {
  const { edits } = edit([/\tbarrier\(\);\n/, ''], [/(?=\treturn set)/, '\tfoo(1,\n2);\n']).file;
  expect(edits.map(({ side, tokens }) => [side, ...linesOf(tokens)])).toEqual([
    ['before', 18, 18],
    ['after', 30, 31],
  ]);
});

describe('with the same compiled code', () => {
  test.each([
    ['a new name for a function, even where it is not compiled', /\bset\b/g, 'program'],
    ['a new name for a variable that is not compiled', /\bat\b/g, 'where'],
    ['a number that is spelt another way', /SHIFT 4/, 'SHIFT BIT(2)'],
    ['a table that moves', /(static const int saved.*\n)([\s\S]*)/, '$2$1'],
  ])('%s is proven', (_, from, to) => {
    expect(verdicts({ isSame: true }, [from, to])).toEqual(['same-code']);
  });

  test.each([
    ['a line under an #if that is off', /return set\(pll, at\)/, 'return 0', 'not-compiled'],
    ['a macro that only such a line uses', /LATE 9/, 'LATE 8', 'not-compiled'],
    ['another condition', /CONFIG_OF/, 'CONFIG_OF_IRQ', 'not-observed'],
    ['a module alias', /(?=module_init)/, 'MODULE_DEVICE_TABLE(of, rows);\n', 'not-observed'],
    ['a call that stands for nothing here', /barrier/, 'smp_wmb', 'not-observed'],
    ['a store that passes a barrier', /(\tpll->mode.*\n)(\tbarrier.*\n)/, '$2$1', 'not-observed'],
    ['a function that only some kernels have', /return old/, 'return resume(pll)', 'not-observed'],
    ['an attribute', /int set/, 'int __init set', 'not-observed'],
    ['a constant of the configuration', /mode = 3/, 'mode = HZ', 'not-observed'],
    ['a macro for the headers', /^/, '#define DEBUG\n', 'not-observed'],
  ])('%s is not', (_, from, to, gap) => {
    expect(verdicts({ isSame: true }, [from, to])).toContain(gap);
  });
});

describe('with other code that ran and gave the same', () => {
  const swapped = { isSame: false, after: ['spi', 'uart'] };
  const ROWS = [/(ROW\("uart", 1\)),\n\t(ROW\("spi", 2\))/, '$2,\n\t$1'];
  const CALLS = [/(\thws\[0.*\n)(\thws.*\n)/, '$2$1'];

  test('clocks that were seen to be registered in another order are proven', () => {
    expect([verdicts(swapped, ROWS), verdicts(swapped, CALLS)]).toEqual([['reordered'], ['reordered']]);
  });

  test('they are not if the board registered them as before', () => {
    expect([...verdicts({}, ROWS), ...verdicts({}, CALLS)]).toEqual(['not-observed', 'not-observed']);
  });

  test('stores that have nothing in common may change places', () => {
    expect(verdicts({}, [/(\tpll->rate =.*\n)(\tpll->mode.*\n)/, '$2$1'])).toEqual(['reordered']);
  });

  test.each([
    ['a store that passes a read of it', /(\tint old.*\n\n)(\tpll->rate.*\n)/, '$2$1', 'some-values'],
    ['another sum', /rate << SHIFT/, '(u64)rate << SHIFT', 'some-values'],
    ['another result', /return old/, 'return 0', 'some-values'],
    ['another order of registers', /8, 12/, '12, 8', 'not-observed'],
    ['a new name that changes the code', /\bset\b/g, 'program', 'not-observed'],
  ])('%s is not proven', (_, from, to, gap) => {
    expect(verdicts(swapped, [from, to])).toEqual([gap]);
  });
});
