import { expect, test } from 'vitest';
import { kunit } from '../../testing/front-door.ts';

const parse = (lines, ...flags) => kunit(['parse', ...flags], { input: `${lines.join('\n')}\n` });

test.each([
  ['no plan', ['    KTAP version 1', '    # Subtest: hollow', 'ok 1 hollow']],
  ['an empty plan', ['    # Subtest: hollow', '    1..0', 'ok 1 hollow']],
])('a suite with %s is named, and is no test that passed', (_, suite) => {
  const { status, stdout } = parse(['KTAP version 1', '1..2', ...suite, 'ok 2 other'], '--summary');
  expect(stdout).toMatch(/hollow: 0 tests run!\n.*Ran 1 tests: passed: 1\n/);
  expect(status).toBe(0);
});

test("a suite's only case is named if it has no tests, and counts as in kunit.py", () => {
  const { stdout } = parse(['1..1', '  # Subtest: s', '  1..1', '    # Subtest: hollow', '  ok 1 hollow', 'ok 1 s']);
  expect(stdout).toMatch(/hollow: 0 tests run!\n.*Ran 1 tests: passed: 1\n/s);
});

test.each(['selftests: net: demo', 'port #2', 'ok then'])("the totals of %s show none of KTAP's escapes", (name) => {
  const { stdout } = parse([`    # Subtest: ${name}`, '    1..2', '    ok 1 a', '    not ok 2 b', `not ok 1 ${name}`]);
  expect(stdout).toContain(`# ${name}: pass:1 fail:1`);
});
