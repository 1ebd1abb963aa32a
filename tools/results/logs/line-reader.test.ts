import { describe, expect, test } from 'vitest';
import { PREFIXES, withPrefix } from './fixtures/prefixes.ts';
import { countsOf, eventsOf, outline, verdicts } from './fixtures/reading.ts';

const KUNIT = verdicts('ktap');
const OLD_KUNIT = 'TAP version 14\n1..1\n\t# Subtest: mux\n\t1..2\n\tok 1 - a\n\tnot ok 2 - b\nnot ok 1 - mux\n';
const KSELFTEST = '# selftests: clk: rates\n# 1..2\n# ok 1 a\n# not ok 2 b\nnot ok 1 selftests: clk: rates # exit=1\n';

describe.each(Object.entries(PREFIXES))('behind %s', (_, prefix) => {
  test('a log has the same tests', () => {
    for (const log of [KUNIT, OLD_KUNIT, KSELFTEST]) {
      expect(outline(eventsOf(withPrefix(log, prefix)))).toBe(outline(eventsOf(log)));
    }
  });

  test("a test's output loses the prefix", () => {
    expect(eventsOf(withPrefix(KUNIT, prefix)).find((event) => event.name === 'assert_stops')).toMatchObject({
      location: { file: 'drivers/clk/verdicts.c', line: 20 },
      log: [
        expect.stringMatching(/^# assert_stops: /),
        'Expected ret == 0, but',
        expect.stringMatching(/^ {4}ret == /),
      ],
    });
  });
});

test.each([
  ['UTF-8 with a mark', Buffer.from(`\ufeff${KUNIT}`)],
  ['UTF-16', Buffer.from(`\ufeff${KUNIT.replaceAll('\n', '\r\n')}`, 'utf16le')],
  ['UTF-16, big-endian', Buffer.from(`\ufeff${KUNIT}`, 'utf16le').swap16()],
  ['UTF-16 with no mark', Buffer.from(KUNIT, 'utf16le')],
  ['lines that end in a carriage return', Buffer.from(KUNIT.replaceAll('\n', '\r'))],
  ['invalid UTF-8', Buffer.concat([Buffer.from([0xc3, 0x28, 0xff, 0x0a]), Buffer.from(KUNIT)])],
  ['no final newline', Buffer.from(KUNIT.trimEnd())],
])('reads %s, in chunks of any size', (_, bytes) => {
  for (const size of [1, 7, 1 << 16]) expect(outline(eventsOf(bytes, {}, size))).toBe(outline(eventsOf(KUNIT)));
});

test('a character that two chunks share stays whole', () => {
  expect(outline(eventsOf('ok 1 µHz 時\n', {}, 1))).toBe('µHz 時:passed');
});

test('a stray carriage return cannot turn a failure into a pass', () => {
  const line = 'not ok 1 a';
  for (let at = 0; at <= line.length; at++) {
    expect(countsOf(eventsOf(`1..1\n${line.slice(0, at)}\r${line.slice(at)}\n`))).toMatchObject({
      passed: 0,
      failed: 1,
    });
  }
});

test('a kernel message in the middle of another line is read', () => {
  expect(outline(eventsOf('[ 1.000000] 1..1\nlab login: [ 1.100000] not ok 1 a\n'))).toBe('a:failed');
});

test('prose that mentions KTAP is no prefix', () => {
  expect(outline(eventsOf('1..1\nok 1 a\nIt should print KTAP version 1\nbut that is not ok 2 me\n'))).toBe('a:passed');
});
