import { expect, test } from 'vitest';
import { linesOf, runSource, suiteOf, suiteSource } from '../../tools/testing/suite-source.ts';

/** For each kind: operands that hold, then operands that do not. */
const KINDS = {
  TRUE: ['1', '0', 'Promise.resolve(true)'],
  FALSE: ['0', '1'],
  EQ: ['2, 2n', '2, 3', 'NaN, NaN', '0, null', "'1', 1"],
  NE: ['2, 3', '2n, 2', 'false, 0', '1, true', 'Promise.resolve(0), 0'],
  LT: ['1, 2', '2, 2', 'null, 1'],
  LE: ['2, 2', '3, 2', 'null, 0'],
  GT: ['3, 2', '2, 2'],
  GE: ['2, 2', '1, 2', 'undefined, 0'],
  PTR_EQ: ['Math, Math', '{}, {}'],
  PTR_NE: ['{}, {}', 'null, undefined'],
  STREQ: ["'a', 'a'", "'a', 'b'", 'null, null'],
  STRNEQ: ["'a', 'b'", "'a', 'a'", "null, 'a'"],
  MEMEQ: ['[1, 2], Uint8Array.of(1, 9), 1', '[1, 2], [1, 9], 2', '[1], [1], 2', 'null, null, 0'],
  MEMNEQ: ['[1, 2], [1, 9], 2', '[1, 2], [1, 9], 1', '[1], [2], 2'],
  DEEP_EQ: ['{ a: [1] }, { a: [1] }', '{ a: [1] }, { a: [2] }', '[1], [1n]', 'new Map([[1, 2]]), new Map()'],
  DEEP_NE: ['[1], [1, 2]', '{ a: NaN }, { a: NaN }'],
  THROWS: [
    "() => BigInt('x'), SyntaxError",
    '() => 1, undefined',
    "() => BigInt('x'), RangeError",
    "() => BigInt('x'), /^x/",
  ],
  NULL: ['null', '0', 'ERR_PTR(-EIO)'],
  NOT_NULL: ['0', 'null', 'undefined'],
  NOT_ERR_OR_NULL: ['{}', 'null', 'ERR_PTR(-EIO)', 'Promise.resolve(null)'],
};

test.each(['EXPECT', 'ASSERT'])('every %s passes and fails when it should, with and without a message', (family) => {
  const calls = Object.entries(KINDS).flatMap(([kind, samples]) =>
    samples.flatMap((operands, index) => [
      { holds: index === 0, text: `KUNIT_${family}_${kind}(test, ${operands})` },
      { holds: index === 0, text: `KUNIT_${family}_${kind}_MSG(test, ${operands}, 'note %d', 7)` },
    ]),
  );
  const run = runSource(
    suiteOf(calls.map(({ text }, n) => `function c${n}(test) { ${text}; kunit_info(test, 'went on'); }`).join('\n')),
  );
  expect(run.verdicts.slice(0, -1)).toEqual(calls.map(({ holds }, n) => `${holds ? 'ok' : 'not ok'} c${n}`));
  for (const [n, { holds }] of calls.entries()) {
    expect(run.stdout.includes(`# c${n}: went on`)).toBe(holds || family === 'EXPECT');
    expect(
      run.stdout.includes(`# c${n}: ${family === 'EXPECT' ? 'EXPECTATION' : 'ASSERTION'} FAILED at demo.ts:${n + 1}\n`),
    ).toBe(!holds);
  }
  expect(run.stdout.match(/note 7/g)).toHaveLength(calls.filter(({ holds }) => !holds).length / 2);
});

test('a failure shows each operand as it was written, and its value', () => {
  const run = runSource(
    suiteOf(`
const pick = <A, B>(a: A, ..._: B[]): A => a;
function shown(test) {
  const größe = 'µ'; KUNIT_EXPECT_EQ(test, größe.length, 1_000);
  KUNIT_EXPECT_EQ(
    test,
    pick<number, unknown>(25 * MHZ, ')', /[,)]/, // not an operand, this
      4 / 2),
    ULONG_MAX,
  );
  KUNIT_EXPECT_PTR_EQ(test, ERR_PTR(-EPROBE_DEFER), null);
  KUNIT_EXPECT_LT(test, ...[2, 1]);
}`),
  );
  expect(linesOf(run.stdout).filter((line) => /==|FAILED|Expected/.test(line))).toEqual([
    '# shown: EXPECTATION FAILED at demo.ts:4',
    'Expected größe.length == 1_000, but',
    'größe.length == 1 (0x1)',
    '# shown: EXPECTATION FAILED at demo.ts:5',
    "Expected pick<number, unknown>(25 * MHZ, ')', /[,)]/, 4 / 2) == ULONG_MAX, but",
    "pick<number, unknown>(25 * MHZ, ')', /[,)]/, 4 / 2) == 25000000 (0x17d7840)",
    'ULONG_MAX == 18446744073709551615 (0xffffffffffffffff) ULONG_MAX',
    '# shown: EXPECTATION FAILED at demo.ts:11',
    'Expected ERR_PTR(-EPROBE_DEFER) == null, but',
    'ERR_PTR(-EPROBE_DEFER) == ERR_PTR(-EPROBE_DEFER)',
    '# shown: EXPECTATION FAILED at demo.ts:12',
    'Expected left < right, but',
    'left == 2 (0x2)',
    'right == 1 (0x1)',
  ]);
});

test('an assertion without its test argument fails', () => {
  const run = runSource(
    suiteSource("export default { name: 's', test_cases: [{ name: 'c', run_case: () => KUNIT_EXPECT_EQ(1, 1) }] };"),
  );
  expect(run.stdout).toContain('the first argument must be the running test');
  expect(run.status).toBe(1);
});

test.each([
  ['KUNIT_EXPECT_EQ(test, Promise.resolve(0), 0)', 'Promise.resolve(0) is a promise that was not awaited'],
  ['KUNIT_EXPECT_NE(test, 1)', 'TypeError: this check takes the test and then left, right; right is missing'],
  ['KUNIT_EXPECT_NULL(test)', 'TypeError: this check takes the test and then the pointer; the pointer is missing'],
  ['kunit_add_action(test, undefined, 1)', 'TypeError: the action must be a function, not undefined'],
  ['kunit_alloc_resource(test, null, null, 0, {})', 'TypeError: kunit_alloc_resource takes no gfp argument'],
  ["throw new Error('outer', { cause: new RangeError('inner') })", 'caused by RangeError: inner'],
  ["KUNIT_FAIL(test, '%c %.2s %pe %d', 65, 'abc', ERR_PTR(-EIO), 7)", 'A ab -EIO 7'],
])('%s fails at its line, and says why', (call, line) => {
  const { stdout, status } = runSource(suiteOf(`\nfunction c(test) { ${call}; }`));
  expect(linesOf(stdout)).toContain(line);
  expect(stdout).toContain(' at demo.ts:2\n');
  expect(status).toBe(1);
});

test('no known fault excuses a forgotten await', () => {
  const known = "KUNIT_CASE_KNOWN_FAULT(function c(test) { KUNIT_EXPECT_EQ(test, Promise.resolve(0), 0); }, 'why')";
  const run = runSource(suiteSource(`export default kunit_test_suite({ name: 's', test_cases: [${known}] });`));
  expect(run.verdicts).toContain('not ok c');
});

test('values that are not deeply equal are shown as a diff', () => {
  const run = runSource(
    suiteOf(`const wanted = { name: 'pll', rates: [1, 2, 3, 4, 5, 6, 7] };
function c(test) { KUNIT_EXPECT_DEEP_EQ(test, { ...wanted, rates: [1, 2, 3, 4, 50, 6, 7, 8] }, wanted); }
function alike(test) { KUNIT_EXPECT_DEEP_EQ(test, [() => {}], [() => {}]); }`),
  );
  const lines = linesOf(run.stdout).map((line) => line.replace(/^#\| +/, '').replace(/ +/g, ' '));
  expect(lines.join('|')).toContain('|+ wanted|...|3|4|- 50|+ 5|6|7|- 8|]|}|');
  expect(run.stdout).toContain('they differ in what does not print');
});

test('a check that something throws awaits an async function, and is not fooled', () => {
  const run = runSource(
    suiteOf(`const refuse = async () => { throw new RangeError('no divisor'); };
async function rejects(test) { await KUNIT_EXPECT_THROWS(test, refuse, 'divisor'); }
async function resolves(test) { await KUNIT_EXPECT_THROWS(test, async () => 7); }
async function another(test) { await KUNIT_ASSERT_THROWS(test, refuse, TypeError); }
function not_awaited(test) { KUNIT_EXPECT_THROWS(test, async () => {}); }
function no_function(test) { KUNIT_EXPECT_THROWS(test, undefined); }
function skips(test) { KUNIT_EXPECT_THROWS(test, () => kunit_skip(test, 'inside')); KUNIT_FAIL(test, 'went on'); }`),
  );
  expect(run.verdicts.filter((line) => line.startsWith('ok'))).toEqual(['ok rejects', 'ok skips # SKIP inside']);
  expect(run.stdout).toMatch(/at demo.ts:3\n +Expected async \(\) => 7 to throw, but\n +it returned 7/);
  expect(run.stdout).toMatch(/Expected refuse to throw TypeError, but\n +it threw RangeError: no divisor/);
});
