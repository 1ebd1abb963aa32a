import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { kunit, scratch } from '../testing/front-door.ts';
import { RECORDINGS } from './fixtures/recordings.ts';

function rewrite(text) {
  const cwd = scratch({ 'f.clk': text });
  return { ...kunit(['record', 'f.clk', '--write'], { cwd }), written: readFileSync(join(cwd, 'f.clk'), 'latin1') };
}

test('recordings that are stripped of their checks come back byte for byte', () => {
  const whole = Object.values(RECORDINGS).join('\n');
  const input = whole.replace(/^ +(events|expect) .*\n| => .*/gm, '');
  const { status, stdout, stderr } = kunit(['record', '-'], { input });
  expect(input).not.toMatch(/^\s*(events|expect)\b|=>/m);
  expect(stdout.split('\n')).toEqual(whole.split('\n'));
  expect([status, stderr]).toEqual([0, '']);
});

test('--write keeps every comment, and a second time changes nothing', () => {
  const first = rewrite(`# File.

case a # Case.
# Above a clock.
clock pll pll rate=0x10 # Clock.
events none # Events that go.
clk_set_rate pll 1kHz => -EIO # Step.
# Above events.
events warn # Events.
expect pll rate=1 # Expect.
clk_get_rate pll
expect pll rate=2 # Closing.
expect pll rate=3 # Spare.
  # End of the case.
# End of the file.`);
  expect(first.written).toBe(`# File.

case a # Case.
  # Above a clock.
  clock pll pll rate=0x10 # Clock.
    expect pll rate=16 req_rate=16 parent=none
  # Events that go.
  clk_set_rate pll 1kHz => 0 # Step.
    # Above events.
    events set_rate(pll,1000) # Events.
    expect pll rate=1000 req_rate=1000 # Expect.
  clk_get_rate pll => 1000
    events none
  expect pll rate=1000 req_rate=1000 parent=none orphan=false prepare=0 enable=0 protect=0 min=0 max=ULONG_MAX accuracy=0 phase=0 # Closing.
  # Spare.
  # End of the case.

# End of the file.
`);
  expect([first.status, first.stdout, first.stderr]).toEqual([0, '', '']);
  expect(rewrite(first.written).written).toBe(first.written);
});

test('--write keeps what an xfail case wants, the steps after an oops, and CRLF', () => {
  const text = [
    'case wish xfail too slow',
    '  clock pll pll',
    '    expect pll rate=5',
    '',
    'case crash',
    '  clock f fixed-factor div=0',
    '  clk_get_rate f => 1 # Never reached.',
    '',
  ].join('\r\n');
  const { written, stderr } = rewrite(text);
  expect(written).toBe(text.replace('div=0', 'div=0 => oops'));
  expect(stderr).toMatch(
    /f.clk:1: wish keeps its checks.*\n.*f.clk:7: the rest of crash is left as it was: the kernel has crashed/,
  );
});

test.each([
  [
    'clock a pll\nclock b pll\nclock m mux parents=a,b width=1 mode=READ_ONLY\nclk_unregister a',
    'a child keeps pointing',
  ],
  [
    'clock a fixed-rate rate=9000000GHz\nclock b pll\nclock c pll\nclock f fixed-factor parents=a mult=2',
    'a rate above 2^53',
  ],
  [
    'clock a pll\nclock b pll\nclock f fixed-factor parents=a mult=2 flags=SET_RATE_PARENT\nclk_round_rate f ULONG_MAX',
    'a rate above 2^53',
  ],
])('a case is cut where no kernel could confirm it', (steps, reason) => {
  const { stdout, stderr } = kunit(['record', '-'], { input: `case a\n${steps}` });
  expect(stderr).toContain(`-:5: the rest of a is left out: ${reason}`);
  expect(stdout).not.toContain(steps.split('\n').at(-1));
});

test.each([
  ['case a\nclock a pll\nfail a set_parent\n', 'f.clk:3: "a" has no set_parent op'],
  ['# caf\xe9\ncase a\nclock a pll\n', 'f.clk: it is not UTF-8'],
  ['# Nothing.\n', 'f.clk: it has no case'],
])('--write leaves %j alone', (text, message) => {
  const { status, stderr, written } = rewrite(Buffer.from(text, 'latin1'));
  expect([status, written]).toEqual([2, text]);
  expect(stderr).toContain(message);
});
