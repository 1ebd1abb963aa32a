import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { kunit, scratch } from '../../testing/front-door.ts';
import { verdicts } from '../logs/fixtures/reading.ts';

const input = verdicts('ktap');
const linesOf = (output: string) =>
  output
    .replace(/^\[\d\d:\d\d:\d\d\] /gm, '')
    .trimEnd()
    .split('\n');
const suite = (name: string, ...results: string[]) =>
  `    # Subtest: ${name}\n${results.map((result, i) => `    ${result.replace('ok', `ok ${i + 1}`)}\n`).join('')}ok 1 ${name}\n`;

describe('the console', () => {
  test('--summary prints the totals and names the failures', () => {
    const log = suite('some', 'ok a', 'not ok b') + suite('all', 'not ok a', 'not ok b');
    expect(linesOf(kunit(['parse', '--summary'], { input: log }).stdout)).toEqual([
      'Testing complete. Ran 4 tests: passed: 1, failed: 3',
      'Failures: some.b, all',
    ]);
  });

  test('a long run names its first failures at the end', () => {
    const log = suite('s', ...Array.from({ length: 100 }, (_, i) => (i < 12 ? `not ok t${i}` : `ok t${i}`)));
    expect(linesOf(kunit(['parse'], { input: log }).stdout).at(-1)).toMatch(/^Failures: s.t0, .* s.t9, and 2 more$/);
  });

  test('a skipped result says why', () => {
    const lines = linesOf(kunit(['parse'], { input: suite('s', 'ok a # SKIP no bus', 'ok b # SKIP') }).stdout);
    expect(lines).toEqual(expect.arrayContaining(['[SKIPPED] a (no bus)', '[SKIPPED] b']));
  });

  test('--failed leaves out the rest, and the suites with no failure', () => {
    const { stdout } = kunit(['parse', '--failed'], { input });
    expect(stdout).toMatch(/verdict-endings \(8 subtests\)[\s\S]*ret == -22[\s\S]*\[FAILED\] assert_stops/);
    expect(stdout).not.toMatch(/PASSED|SKIPPED|verdict-all-skipped/);
  });

  test('no test can print the line that scripts look for', () => {
    const forged = 'Testing complete. Ran 9 tests: passed: 9';
    const { stdout } = kunit(['parse'], { input: `1..1\n${forged}\nnot ok 1 ${forged}\n` });
    expect(stdout.match(/Testing complete\. .*/g)).toEqual(['Testing complete. Ran 1 tests: failed: 1']);
  });

  test('a notice shows even on a pass, and other output does not', () => {
    const { stdout } = kunit(['parse'], { input: '1..1\n# a: chatter\n#! notice: left a clock\nok 1 a\n' });
    expect(linesOf(stdout).slice(1, 3)).toEqual(['left a clock', '[PASSED] a']);
  });
});

test.each([
  ['--raw_output', '1..1\n# a: hello\nnot ok 1 a\n'],
  ['--raw_output=all', 'boot\n[1.0] 1..1\n[1.1] # a: hello\n[1.2] not ok 1 a\nhalt\n'],
  ['--raw-output=full', 'boot\n[1.0] 1..1\n[1.1] # a: hello\n[1.2] not ok 1 a\nhalt\n'],
])('%s prints the log, and still gives the verdict', (flag, stdout) => {
  const cwd = scratch({ log: 'boot\n[1.0] 1..1\n[1.1] # a: hello\n[1.2] not ok 1 a\nhalt\n' });
  expect(kunit(['parse', flag, 'log'], { cwd })).toEqual({
    status: 1,
    stdout,
    stderr: expect.stringContaining('failed: 1'),
  });
});

describe('JSON', () => {
  test("has all of kunit.py's, and leaves the next word alone", () => {
    const wanted = JSON.parse(verdicts('json'), (_, value) =>
      ['um', 'kunit_defconfig', '.kunit'].includes(value) ? '' : value,
    );
    const json = JSON.parse(kunit(['parse', '--json', 'log'], { cwd: scratch({ log: input }) }).stdout);
    expect(json).toMatchObject(wanted);
    expect(json.sub_groups[0].test_cases).toContainEqual({
      name: 'skips',
      status: 'SKIP',
      reason: 'needs a second parent',
    });
  });

  test('shows a suite that failed by itself, and a crash, as test cases', () => {
    const json = JSON.parse(kunit(['parse', '--json'], { input: '1..2\n    1..1\n    ok 1 a\nnot ok 1 s\n' }).stdout);
    expect(json.sub_groups[0].test_cases).toEqual([
      { name: 'a', status: 'PASS' },
      { name: 's', status: 'FAIL' },
    ]);
    expect(json.test_cases).toMatchObject([{ status: 'ERROR' }]);
  });
});

describe('JUnit', () => {
  test('has the counts, the failure text and the skip reasons', () => {
    const { stdout } = kunit(['parse', '--junit'], { input });
    expect(stdout).toMatch(
      /^<\?xml .*\n<testsuites name="KUnit" tests="14" failures="7" errors="0" skipped="4">[\s\S]*<\/testsuites>\n$/,
    );
    expect(stdout.match(/<testcase /g)).toHaveLength(14);
    expect(stdout).toContain(`
    <testcase name="by five" classname="verdict-endings.with_parameters" file="drivers/clk/verdicts.c" line="66">
      <failure message="Expected 24 % divisor-&gt;value == 0, but"># with_parameters: EXPECTATION FAILED at `);
    expect(stdout).toContain('<skipped message="needs a second parent"/>');
  });

  test('has durations where they are known', () => {
    const { stdout } = kunit(['parse', '--junit', '--format=tap'], { input: '1..1\nok 1 a # time=1500ms\n' });
    expect(stdout).toContain('<testcase name="a" classname="a" time="1.500"/>');
  });

  test('gives every test and suite a name of its own, however they collide', () => {
    const log =
      suite('s', 'ok a', 'not ok a', 'ok a (2)', 'ok \\ud800', 'ok \\ud801') + suite('s', 'ok a') + suite('t', 'ok a');
    const { stdout } = kunit(['parse', '--junit'], { input: log });
    const names = (tag) => [...stdout.matchAll(new RegExp(`<${tag} name="(.*?)"`, 'g'))].map(([, name]) => name);
    expect(names('testcase')).toEqual(['a', 'a (2)', 'a (2) (2)', '\ufffd', '\ufffd (2)', 'a (3)', 'a']);
    expect(names('testsuite')).toEqual(['s', 's (2)', 't']);
  });

  test('--junit_strict leaves out the attributes that junit-10.xsd lacks', () => {
    const xml = (...flags) => kunit(['parse', '--junit', ...flags], { input }).stdout;
    expect(xml('--junit_strict')).toBe(
      xml()
        .replace(' skipped="4">', '>')
        .replace(/ file=".*?" line="\d+"/g, ''),
    );
  });

  test('is valid whatever a name holds, and is not green when nothing ran', () => {
    const { stdout } = kunit(['parse', '--junit'], { input: 'ok 1 <a b="c">&]]>\x01\uffff\\ud800\n' });
    expect(stdout).toContain('<testcase name="&lt;a b=&quot;c&quot;&gt;&amp;]]&gt;\\x01\ufffd\ufffd"');
    expect(kunit(['parse', '--junit'], { input: '1..0\n' }).stdout).toContain('<error message="0 tests run!">');
  });
});

test('several reports are written at once', () => {
  const cwd = scratch();
  const { stdout } = kunit(['parse', '--json=out/a.json', '--junit=out/a.xml', '--ktap=out/a.ktap'], { cwd, input });
  expect(readdirSync(join(cwd, 'out'))).toEqual(['a.json', 'a.ktap', 'a.xml']);
  expect(linesOf(kunit(['parse', 'out/a.ktap'], { cwd }).stdout).at(-1)).toBe(linesOf(stdout).at(-1));
});

test.each([
  [['--json', '--junit'], '--json and --junit cannot both write to standard output'],
  [['--json=a', '--ktap=./a'], '--json and --ktap cannot both write to '],
  [['--sumary'], 'Unknown argument: sumary'],
  [['--ktap=log'], 'log: --ktap would overwrite a log that is being read'],
  [['--baseline=absent'], 'absent: cannot read it'],
  [['--baseline=/dev/null'], 'it holds no test results'],
])('refuses %j', (flags, message) => {
  const cwd = scratch({ log: input });
  expect(kunit(['parse', 'log', ...flags], { cwd })).toEqual({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});

test('--baseline lists what changed', () => {
  const cwd = scratch({
    old: `${suite('s', 'ok a', 'not ok b', 'not ok c', 'ok d', 'ok gone')}not ok 2 t\n`,
    new: suite('s', 'not ok a', 'ok b', 'not ok c', 'ok d # SKIP', 'not ok e', 'ok f') + suite('t', 'ok a'),
  });
  expect(linesOf(kunit(['parse', 'new', '--summary', '--baseline', 'old'], { cwd }).stdout).slice(0, -2)).toEqual([
    'Compared with old:',
    'Newly failing (2):',
    '  s.a (was passed)',
    '  s.e (new)',
    'Newly passing (2):',
    '  s.b (was failed)',
    '  t (was failed)',
    'Newly skipped (1):',
    '  s.d (was passed)',
    'Vanished (1):',
    '  s.gone (was passed)',
  ]);
  expect(kunit(['parse', 'old', '--baseline=old'], { cwd }).stdout).toContain('no verdict has changed');
});

describe('GitHub Actions', () => {
  test('gets an annotation for each failure, and a step summary behind any other', () => {
    const cwd = scratch({ summary: 'earlier\n' });
    const { stdout } = kunit(['parse'], {
      cwd,
      input,
      env: { GITHUB_ACTIONS: 'true', GITHUB_STEP_SUMMARY: 'summary' },
    });
    expect(stdout.match(/^::error /gm)).toHaveLength(7);
    expect(stdout).toContain(
      '::error file=drivers/clk/verdicts.c,line=66,title=verdict-endings.with_parameters.by five failed::' +
        '# with_parameters: EXPECTATION FAILED at drivers/clk/verdicts.c:66%0AExpected 24 %25 divisor',
    );
    expect(readFileSync(join(cwd, 'summary'), 'utf8')).toMatch(
      /^earlier\n### KUnit failed\n\nRan 14 tests: [\s\S]*by five failed/,
    );
  });

  test('gets ten annotations, errors first, and the rest in a summary that fits its limit', () => {
    const run = (count, name) => {
      const cwd = scratch();
      const log = `${suite('s', ...Array.from({ length: count }, (_, i) => `not ok ${name}${i}`))}#! error: late\n`;
      const { stdout } = kunit(['parse', '--github', '--summary'], {
        cwd,
        input: log,
        env: { GITHUB_STEP_SUMMARY: 'md' },
      });
      return [stdout.match(/^::error .*/gm), readFileSync(join(cwd, 'md'), 'utf8')];
    };
    const [annotations, summary] = run(80, 't');
    expect(annotations).toHaveLength(10);
    expect([annotations[0], annotations[9]]).toEqual([
      '::error title=KUnit error::late',
      expect.stringContaining('And 71 more'),
    ]);
    expect(summary.match(/^s\.t\d+ failed$/gm)).toHaveLength(80);
    const [, long] = run(4000, 'é'.repeat(180));
    expect(Buffer.byteLength(long)).toBeLessThan(1 << 20);
    expect(long).toMatch(/And \d+ more/);
  });

  test('--no-github turns that off, and data on standard output moves it to standard error', () => {
    expect(kunit(['parse', '--no-github'], { input, env: { GITHUB_ACTIONS: 'true' } }).stdout).not.toContain('::error');
    const { stdout, stderr } = kunit(['parse', '--github', '--json'], { input });
    expect([JSON.parse(stdout).totals.failed, stderr.match(/^::error /gm).length]).toEqual([7, 7]);
  });
});

describe('a hostile log', () => {
  const text = '::error::x ##[error]y ##vso[task] section_start:1:z \x07\x1b\x9b2J \u202e ``` <img src=x>';
  const log = `1..1\n    # Subtest: ${text}\n    1..1\n${text}\n  ${text}\n\`\`\`\n    not ok 1 a\\x0a${text}\nnot ok 1 ${text}\n`;
  // biome-ignore lint/suspicious/noControlCharactersInRegex: finding them is the point
  const active = /^\s*::|##\w*\[|section_start:|[\x00-\x08\x0b-\x1f\x7f-\x9f\u202e]/m;

  test.each(['--failed', '--summary', '--raw_output', '--raw_output=all', '--json', '--junit', '--ktap=-'])(
    'cannot drive a terminal or a CI system under %s',
    (flag) => {
      const { stdout, stderr } = kunit(['parse', flag], { input: log });
      expect(stdout).toContain('img src');
      expect(stdout + stderr).not.toMatch(active);
    },
  );

  test('cannot add an annotation, or leave its block in the step summary', () => {
    const cwd = scratch();
    const { stdout } = kunit(['parse', '--github'], { cwd, input: log, env: { GITHUB_STEP_SUMMARY: 'summary' } });
    expect(stdout.replace(/^::error title=[^:,]*::/m, '> ')).not.toMatch(active);
    const outsideBlocks = readFileSync(join(cwd, 'summary'), 'utf8').replace(
      /^(`{3,})text\n[\s\S]*?^ {0,3}\1`*$/gm,
      '',
    );
    expect(outsideBlocks.trim()).toBe('### KUnit failed\n\nRan 1 tests: failed: 1');
  });
});
