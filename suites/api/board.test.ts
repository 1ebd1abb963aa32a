import { expect, test } from 'vitest';
import { kunit, scratch } from '../../tools/testing/front-door.ts';

const suiteWith = (start) => `import { KUNIT_CASE } from 'kunit-ts'; import { board_test_suite } from 'kunit-ts/board';
export default board_test_suite({ name: 'demo', ${start}, test_cases: [KUNIT_CASE(function asks_nothing() {})] });`;

const run = (start, ...flags) => kunit(['run', 'demo.ts', ...flags], { cwd: scratch({ 'demo.ts': suiteWith(start) }) });

test('without a kernel it is an error, and can still be listed', () => {
  expect(run("board: 'b'")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/demo.ts: .*needs --kernel TREE/),
  });
  expect(run("board: 'b'", '--list_tests')).toMatchObject({ status: 0, stdout: 'demo.asks_nothing\n' });
});

test.each([
  ["bord: 'b'", 'needs the name of the board'],
  ["board: 'b', registers: 'dump.txt'", 'registers must be a list'],
  ["board: 'b', registers: [{ address: 2, value: 0 }]", 'multiples of 4'],
  ["board: 'b', standIns: { xo: 19.2 }", 'the rate of xo must be a whole number'],
  ["board: 'b', unasigned: true", '"unasigned" is not one of'],
])('%s is refused at its line', (start, message) => {
  const { status, stderr } = run(start, '--list_tests');
  expect(stderr).toMatch(/demo.ts:2\b/);
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
});
