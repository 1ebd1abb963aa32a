import { describe, expect, test } from 'vitest';
import { countsOf, eventsOf, outline, verdicts } from './fixtures/reading.ts';

/** Lines are joined by `|` here, and `V` is a version line. */
const logOf = (lines: string) => `${lines.replace(/\bV\b/g, 'KTAP version 1').replaceAll('|', '\n')}\n`;
const read = (lines: string, options = {}) => eventsOf(logOf(lines), options);
const check = (_: string, lines: string, wanted: string) => expect(outline(read(lines))).toBe(wanted);

test.each([
  ['two documents', 'V|1..1|ok 1 a|V|1..1|not ok 1 b', 'a:passed b:failed'],
  ['a plan that comes last', 'TAP version 13|ok 1 a|ok 2 b|1..2', 'a:passed b:passed'],
  ['a plan that is repeated', 'TAP version 13|1..1|ok 1 a|1..1', 'a:passed'],
  ['no plan', 'V|ok 1 a|ok 2 b', 'a:passed b:passed'],
  ['no version', '    # Subtest: s|    1..1|    ok 1 - a|ok 4 - s', '[ a:passed ]s:passed'],
  ['more results than planned', 'V|1..1|ok 1 a|not ok 2 b', 'a:passed b:failed'],
  ['nameless results', '1..2|ok 1|ok 2 # SKIP why', '(test 1):passed (test 2):skipped'],
  ['results with no number', '1..2|ok|ok - a|not ok b', 'a:passed b:failed'],
  ['a # in a name', 'ok 1 port #2|not ok 2 b # skipped a step', 'port #2:passed b:failed'],
  [
    'a skip that says not ok',
    'not ok 1 a # SKIP|not ok 1..2 b [SKIP]|ok 1..3 c [PASS]',
    'a:skipped b:skipped c:passed',
  ],
  ['a whole log skipped', 'TAP version 13|1..0 # SKIP needs root', '(all tests):skipped'],
  [
    'groups with no name',
    'V|1..1|  V|  1..1|    V|    1..1|    ok 1 a|  ok 1 g|ok 1 s',
    '[ [ a:passed ]g:passed ]s:passed',
  ],
  ['a case named as its suite', 'V|1..1|    # Subtest: s|    1..1|    ok 1 s|ok 1 s', '[ s:passed ]s:passed'],
  ['the same with no indentation', 'V|1..1|# Subtest: s|1..1|ok 1 s|ok 1 s', '[ s:passed ]s:passed'],
  ['no indentation and no name', 'V|1..1|V|1..2|ok 1 a|ok 2 b|ok 1 s', '[ a:passed b:passed ]s:passed'],
  ["TAP 14's subtests", 'TAP version 14|# Subtest: s|    ok 1 - a|    1..1|ok 1 - s|1..1', '[ a:passed ]s:passed'],
  ["the header that Node's runner gives a plain test", 'TAP version 13|# Subtest: t|ok 1 - t|1..1', 't:passed'],
  ['a suite with no tests', 'V|1..1|    # Subtest: s|ok 1 s', '[ ]s:passed'],
  ['the same with no name', 'V|1..1|    V|ok 1 s', '[ ]s:passed'],
  ['the same with no indentation', 'V|1..1|V|# Subtest: s|ok 1 s', '[ ]s:passed'],
  ['a case with no parameters', 'V|1..1|    V|    # Subtest: c|ok 1 c # SKIP', 'c:skipped'],
  ['a skip behind a # in a name', 'ok 1 port # 2 # SKIP no cable', 'port # 2:skipped'],
  ['only the first directive', 'ok 1 a # XFAIL see # SKIP|not ok 2 b # SKIP no # ERROR', 'a:passed b:skipped'],
  ['a headless suite that is indented as a whole', '  # Subtest: s|  1..1|  ok 1 a|  ok 1 s', '[ a:passed ]s:passed'],
  ['a log whose start is lost', '        ok 3 p|    ok 2 c|    ok 3 d|ok 5 s', 'p:passed d:passed'],
  ['a failure whose start is lost', '    ok 3 c|not ok 5 s', 'c:passed s:failed'],
  ['a result that lost its indentation', 'V|1..1|    # Subtest: s|    1..1|ok 1 a|ok 1 s', '[ a:passed ]s:passed'],
  ['the panic that ends a test kernel', 'V|ok 1 a|Kernel panic - not syncing: VFS: Unable to mount', 'a:passed'],
])('reads %s', check);

test.each([
  ['a cut suite', 'V|1..2|    # Subtest: s|    1..2|    ok 1 a', '[ a:passed ?:crashed ]s:crashed ?:crashed'],
  ['a suite with no verdict', 'V|1..1|    # Subtest: s|    1..1|    ok 1 a', '[ a:passed ]s:crashed'],
  [
    'a skip in the text of an error',
    'not ok 1 a # ERROR it said # SKIP|not ok 2 b # TIMEOUT # SKIP',
    'a:failed b:failed',
  ],
  ['a skip in the text of a remark', 'not ok 1 a # the helper said # SKIP', 'a:failed'],
  [
    'a cut suite that is run again',
    '    V|    # Subtest: s|    1..2|    ok 1 a|    V|    # Subtest: s|    1..1|    ok 1 a|ok 1 s',
    '[ a:passed ?:crashed ]s:crashed [ a:passed ]s:passed',
  ],
  [
    'the same with no indentation',
    'V|# Subtest: s|1..2|ok 1 a|V|# Subtest: s|1..1|ok 1 a|ok 1 s',
    '[ a:passed ?:crashed ]s:crashed [ a:passed ]s:passed',
  ],
  [
    'a cut suite with another after it',
    '    # Subtest: s|    1..1|    # Subtest: t|    1..1|    ok 1 a|ok 2 t',
    '[ ?:crashed ]s:crashed [ a:passed ]t:passed',
  ],
  ['a lost result', 'V|1..3|ok 1 a|ok 3 c', 'a:passed c:passed ?:crashed'],
  ['a doubled result', 'V|1..2|ok 1 a|ok 1 a', 'a:passed ?:crashed'],
  ['a late plan that is not met', 'ok 1 a|1..2', 'a:passed ?:crashed'],
  ['a second document that stops at once', 'V|1..1|ok 1 a|V', 'a:passed (unfinished document):crashed'],
  ['a reboot', 'V|1..1|    # Subtest: s|    1..1|V|1..1|ok 1 b', '[ ?:crashed ]s:crashed b:passed'],
  ['a reboot between tests', 'V|1..2|ok 1 a|V|1..1|ok 1 b', 'a:passed [ b:passed ](unfinished test):crashed'],
  ['a panic where no plan tells', 'V|ok 1 a|Kernel panic - not syncing: Oops', 'a:passed (kernel panic):crashed'],
  ['a bail-out', 'TAP version 13|ok 1 a|Bail out! no memory', 'a:passed error'],
  ["the executor's complaint", 'kunit executor: error filtering suites: -22', 'error'],
  ['no results', 'Linux version 6.12', 'error'],
])('does not pass %s', check);

describe('kselftest', () => {
  test.each([
    ['results behind #', '1..1|# 1..2|# ok 1 a|# not ok 2 b|ok 1 p', '[ a:passed b:failed ]p:passed'],
    ['two levels', '1..1|# # 1..1|# # ok 1 a|# ok 1 g|# 1..1|ok 1 p', '[ [ a:passed ]g:passed ]p:passed'],
    [
      'a program with no results',
      '1..1|# selftests: d: p|# TAP version 13|ok 1 selftests: d: p',
      'selftests: d: p:passed',
    ],
    ['a program that skips its plan', '1..1|# 1..9|# ok 1 # SKIP root|ok 1 p # SKIP', '[ (test 1):skipped ]p:skipped'],
    [
      'a program that times out',
      '1..1|# 1..2|# ok 1 a|not ok 1 p # TIMEOUT 45 seconds',
      '[ a:passed ?:crashed ]p:failed',
    ],
    ['a program that bails out', '1..1|# ok 1 a|# Bail out!|ok 1 p', '[ a:passed ]p:failed'],
    [
      'a result that a kernel message parted from its #',
      '# selftests: d: p|# 1..2|# [ 1.000000] eth0: up|ok 1 a|# ok 2 b|ok 1 selftests: d: p',
      '[ a:passed b:passed ]selftests: d: p:passed',
    ],
    ['a program that never ends', '# selftests: d: p|# starting', 'selftests: d: p:crashed'],
    [
      'a module that a program loads',
      '1..1|# selftests: d: p|V|1..1|    # Subtest: s|    1..1|    ok 1 a|ok 1 s|ok 1 selftests: d: p',
      '[ [ a:passed ]s:passed ]selftests: d: p:passed',
    ],
    [
      'no results in what a KUnit case says',
      '    # Subtest: s|    1..1|    # ok 1 b|    ok 1 a|ok 1 s',
      '[ a:passed ]s:passed',
    ],
  ])('reads %s', check);

  test('keeps the reason why a whole program skipped', () => {
    expect(read('1..1|# 1..0 # SKIP no clock|ok 1 p # SKIP')).toMatchObject([{ name: 'p', reason: 'no clock' }]);
  });
});

describe('a real log', () => {
  const lines = verdicts('ktap').trimEnd().split('\n');
  const forms = { indented: lines, unindented: lines.map((line) => line.trimStart()) };

  test.each(Object.entries(forms))('counts as kunit.py does, %s', (_, form) => {
    expect(countsOf(eventsOf(form.join('\n')))).toEqual({ passed: 3, failed: 7, skipped: 4, crashed: 0, errors: 0 });
  });

  test.each(Object.entries(forms))('shows a crash wherever it is cut, %s', (_, form) => {
    for (let kept = 2; kept < form.length; kept++) {
      expect(countsOf(eventsOf(form.slice(0, kept).join('\n'))).crashed, `after line ${kept}`).toBeGreaterThan(0);
    }
  });

  test('shows a failure, and no crash, however much of its start is lost', () => {
    const lastFailure = lines.findLastIndex((line) => line.startsWith('not ok'));
    for (let lost = 0; lost <= lastFailure; lost++) {
      const { failed, crashed } = countsOf(eventsOf(lines.slice(lost).join('\n')));
      expect({ lost, failed: failed > 0, crashed }).toEqual({ lost, failed: true, crashed: 0 });
    }
  });
});

test('a failed parent counts once, and only when no child failed', () => {
  const suite = (child: string) => `V|1..1|    # Subtest: s|    1..2|    ok 1 a|    ${child} 2 b|not ok 1 s`;
  expect(countsOf(read(suite('ok')))).toMatchObject({ passed: 2, failed: 1 });
  expect(countsOf(read(suite('not ok')))).toMatchObject({ passed: 1, failed: 1 });
});

test('output goes to the result that follows it, and boot messages to none', () => {
  const events = read('booting|V|1..1|# s: set up|  # Subtest: s|  1..3|  one|  ok 1 a|  two|  not ok 2 b|Oops');
  expect(events.slice(1).map(({ log }) => log)).toEqual([
    ['one'],
    ['two'],
    ['Oops'],
    ['# s: set up', 'The log holds no verdict for it.'],
  ]);
});

test.each([
  ['WARNING: CPU: 0 PID: 1 at drivers/clk/clk.c:1', 'failed'],
  ['[    1.000000] BUG: KASAN: slab-out-of-bounds', 'failed'],
  ['watchdog: BUG: soft lockup', 'failed'],
  ['DEBUG: all is well', 'passed'],
  ['# a: saw no WARNING: good', 'passed'],
])('with failOnWarn, a test that prints "%s" has %s', (message, status) => {
  const log = `WARNING: at boot|V|1..2|${message}|ok 1 a|ok 2 b`;
  expect(outline(read(log, { failOnWarn: true }))).toBe(`a:${status} b:passed`);
  expect(outline(read(log))).toBe('a:passed b:passed');
});

test('a log with a no-break space for every space has the same results', () => {
  const log = verdicts('ktap').replace(/^(?=.)/gm, '[    1.000000] ');
  expect(outline(eventsOf(log.replaceAll(' ', '\xa0')))).toBe(outline(eventsOf(log)));
});
