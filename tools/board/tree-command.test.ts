import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { instance } from '@viz-js/viz';
import { describe, expect, test } from 'vitest';
import { kunit, ROOT, scratch } from '../testing/front-door.ts';
import { outline, printDump } from './fixtures/dumps.ts';

const BOARD = join(ROOT, 'tools/board/fixtures/6.12-board');
const DUMP = printDump(
  outline('osc 24000000 1; .pll 600000000 1; ..cpu 66666666 1; ...l2 32768; ..dsp 999; .rtc 1000'),
  'phase',
);
const tree = (args, files = {}) => kunit(['tree', ...args], { cwd: scratch({ dump: DUMP, ...files }) });
const clocksIn = (args, files) => JSON.parse(tree([...args, '--json'], files).stdout).clocks;

test('draws a dump with its rates, counts, consumers and orphans', () => {
  expect(tree([`${BOARD}.txt`])).toEqual({
    status: 0,
    stderr: '',
    stdout: `clock                   rate  enable  prepare  protect  hardware  consumers
osc                   24 MHz       1        1        1        on
└─ pll             1.188 GHz       1        1        1        on  [phase 90°] [duty 25%]
   └─ uart_sel     1.188 GHz       1        1        1        on
      └─ uart_div   49.5 MHz       1        1        1        on
         └─ uart    49.5 MHz       1        1        1        on  serial
stray                   0 Hz       0        0        0       off  [likely an orphan]

6 clocks, 5 enabled, 1 likely orphan
`,
  });
});

test('--focus keeps what feeds a clock and what it feeds', () => {
  expect(tree(['dump', '--focus', 'cpu']).stdout).toBe(`clock                 rate  enable  prepare
osc                 24 MHz       1        1  [1 child not shown]
└─ pll             600 MHz       1        1  [1 child not shown]
   └─ cpu    66.666666 MHz       1        1
      └─ l2     32.768 kHz       0        0

4 clocks, 3 enabled
`);
  expect(clocksIn(['--focus=dsp', '--focus=rtc', 'dump']).map(({ name }) => name)).toEqual([
    'osc',
    'pll',
    'dsp',
    'rtc',
  ]);
});

test('reads standard input, and names a doubtful line on standard error', () => {
  const { status, stdout, stderr } = kunit(['tree', '-'], { input: DUMP.replace(/.*cpu.*\n/, '') });
  expect([status, stderr]).toEqual([0, 'kunit: standard input:5: the parent of "l2" is not in the dump\n']);
  expect(stdout).toMatch(/^l2 .*\[parent unknown\]$/m);
});

test('a scenario gives the tree that the real kernel printed for it', () => {
  const common = ({ line, hardware_enabled, parentless, ...rest }) => rest;
  const fromKernel = clocksIn([`${BOARD}.txt`]);
  expect(fromKernel[4]).toMatchObject({
    parent: 'uart_div',
    rate: 49_500_000,
    consumers: [{ device: null, connection: 'serial' }],
  });
  expect(clocksIn([`${BOARD}.clk`]).map(common)).toEqual(fromKernel.map(common));
});

test('a scenario of several cases needs one named', () => {
  const files = {
    'two.clk': 'case a\n clock x pll rate=1MHz\ncase b\n clock y pll rate=2MHz\n clk_set_min_rate y 3MHz\n',
  };
  expect(tree(['two.clk', 'b'], files).stdout).toMatch(/^y +3 MHz .*\[min 3 MHz\]$/m);
  expect(tree(['two.clk'], files)).toMatchObject({
    status: 2,
    stderr: 'kunit: two.clk: it has 2 cases; name one after the file: a, b\n',
  });
});

test('a case that crashes is said to', () => {
  const files = { 'oops.clk': 'case a\n clock x pll rate=1MHz\n clock y fixed-factor parents=x div=0\n' };
  expect(tree(['oops.clk'], files)).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('oops.clk:3: the kernel crashes'),
  });
});

describe('a devicetree', () => {
  const source = (nodes) => ({
    'inc/ids.h': '#define UART 7\n',
    'b.dts': `/dts-v1/;\n#include <ids.h>\n/ { ${nodes} };`,
  });
  const OSC = 'osc: osc { compatible = "fixed-clock"; #clock-cells = <0>; clock-frequency = <24000000>; };';

  test('shows what it tells, and marks the rest unknown', () => {
    const files = source(`${OSC}
      half: half { compatible = "fixed-factor-clock"; #clock-cells = <0>; clocks = <&osc>; clock-mult = <1>; clock-div = <2>; };
      cru: ccu@1 { compatible = "acme,cru"; #clock-cells = <1>; clocks = <&half>; clock-indices = <3>; clock-output-names = "pll"; };
      mux { compatible = "acme,mux"; #clock-cells = <0>; clocks = <&osc>, <&half>; };
      serial@2 { clocks = <&cru UART>; clock-names = "baud"; assigned-clocks = <&cru UART>;
                 assigned-clock-parents = <&cru 3>; assigned-clock-rates = <48000000>; };
      serial@3 { clocks = <&cru 8>; status = "disabled"; };`);
    expect(tree(['b.dts', '-I', 'inc'], files).stdout).toBe(`clock               rate  consumers
osc               24 MHz  mux
└─ half           12 MHz  mux  [× 1/2]
   └─ cru              ?  [provider acme,cru: its inner tree is unknown]
      └─ pll           ?
         └─ UART       ?  serial@2 (baud)  [assigned parent pll] [assigned 48 MHz]
mux                    ?  [parent unknown] [set by acme,mux] [inputs: osc, half]

6 clocks
`);
  });

  test('loses no clock to a circle of providers, and names a list that it cannot read', () => {
    const files = source(
      'a: a { #clock-cells = <1>; clocks = <&b>; }; b: b { #clock-cells = <0>; clocks = <&a 1>; };\nclocks: user { clocks = <&a>; };',
    );
    const { stdout, stderr } = tree(['b.dts', '--include=inc', '--json'], files);
    expect(JSON.parse(stdout).clocks.map(({ name, parent }) => [name, parent])).toEqual([
      ['b', null],
      ['a', 'b'],
      ['a:1', 'a'],
    ]);
    expect(stderr.trimEnd().split('\n')).toEqual([
      expect.stringMatching(/^kunit: b.dts:4.*"clocks" of \/user cannot be read/),
      'kunit: b.dts: b and its input a:1 feed each other, so b is drawn with no parent',
    ]);
  });

  test('calls outputs by the macros that stand for them, and finds them by their numbers too', () => {
    const files = source(`
      #define ALIAS UART
      #define BASE 16
      #define SUM (BASE + 1)
      #define GATE(n) (BASE + n)
      #define PASS(x) &a x
      a: a { #clock-cells = <1>; }; b: b { #clock-cells = <1>; }; c: c { #clock-cells = <2>; };
      one { clocks = <&a 7>, <0>, <&a SUM &a GATE(2)>, <&a (BASE + 3)>, <PASS(BASE)>; };
      two { clocks = <&a UART>, <&b UART>, <&c ALIAS 310>; };`);
    const names = (...flags) =>
      JSON.parse(tree(['b.dts', '-I', 'inc', '--json', ...flags], files).stdout).clocks.map(({ name }) => name);
    expect(names().join(' ')).toBe('a UART BASE SUM GATE(2) a:19 b b:UART c c:ALIAS:310');
    expect(names('--focus=a:17')).toEqual(['a', 'SUM']);
  });

  test('gives a 64-bit clock-frequency as the kernel reads it, and says so', () => {
    const { stdout, stderr } = tree(['b.dts', '-I', 'inc'], source(OSC.replace('<24', '/bits/ 64 <24')));
    expect(stdout).toMatch(/^osc +0 Hz$/m);
    expect(stderr).toContain('b.dts:3: /osc: clock-frequency has 8 bytes, and the kernel reads only its first');
  });

  test('that is an overlay asks for its base devicetree, and is drawn on it', () => {
    const files = { ...source(OSC), 'cam.dtso': '/dts-v1/; /plugin/; &{/} { camera { clocks = <&osc>; }; };' };
    expect(tree(['cam.dtso'], files).stderr).toContain('base devicetree, run: kunit tree BASE --overlay cam.dtso');
    const stdout = expect.stringMatching(/^osc +24 MHz +camera$/m);
    expect(tree(['b.dts', '-I', 'inc', '--overlay', 'cam.dtso'], files)).toEqual({ status: 0, stdout, stderr: '' });
  });

  test('may be a blob', () => {
    const cwd = scratch(source(OSC));
    kunit(['dt', 'compile', 'b.dts', '-I', 'inc', '-o', 'blob'], { cwd });
    expect(kunit(['tree', 'blob'], { cwd }).stdout).toMatch(/^osc +24 MHz$/m);
  });
});

describe('pictures', () => {
  const ODD = '<b>&lt;"\\N\x07';
  const files = { odd: DUMP.replace('dsp', ODD) };

  test('--dot is a graph that Graphviz reads, with names as text', async () => {
    const viz = await instance();
    const dot = tree(['odd', '--dot'], files).stdout;
    expect(viz.renderJSON(dot).edges).toHaveLength(5);
    expect(viz.renderString(dot, { format: 'svg' })).toContain('>&lt;b&gt;&amp;lt;&quot;\\N\\x07</text>');
  });

  test('--svg has a box for each clock, none over another or off the page, with names as text', () => {
    const svg = tree(['odd', '--svg'], files).stdout;
    const [width, height] = svg
      .match(/viewBox="0 0 (\d+) (\d+)"/)
      .slice(1)
      .map(Number);
    const boxes = [...svg.matchAll(/translate\((\d+) (\d+)\).*?width="(\d+)" height="(\d+)"/g)].map((match) =>
      match.slice(1).map(Number),
    );
    expect(boxes).toHaveLength(6);
    for (const [x, y, w, h] of boxes) {
      expect(boxes.filter(([x2, y2, w2, h2]) => x < x2 + w2 && x2 < x + w && y < y2 + h2 && y2 < y + h)).toHaveLength(
        1,
      );
      expect(x + w < width && y + h < height).toBe(true);
    }
    expect(svg).toContain('>&#60;b&#62;&#38;lt;&#34;\\N\\x07</text>');
  });

  test("--output takes the format from the file's name, and spares the input", () => {
    const cwd = scratch({ dump: DUMP });
    expect(kunit(['tree', 'dump', '-o', 'board.svg'], { cwd })).toEqual({ status: 0, stdout: '', stderr: '' });
    expect(readFileSync(join(cwd, 'board.svg'), 'utf8')).toMatch(/^<svg /);
    expect(kunit(['tree', 'dump', '--output', './dump'], { cwd }).status).toBe(2);
    expect(readFileSync(join(cwd, 'dump'), 'utf8')).toBe(DUMP);
  });
});

test.each([
  [['dump', '--focus=cpy'], 'dump: it has no clock "cpy"; did you mean "cpu"?'],
  [['dump', 'cpu'], 'dump: it is a dump, so it has no case "cpu"'],
  [['dump', '--json', '--svg'], 'mutually exclusive'],
  [['dump', '-o', 'tree.png'], 'the only picture format is SVG'],
  [['gone'], 'gone: cannot read it: no such file or directory'],
])('%s is refused', (args, reason) => {
  expect(tree(args)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(reason) });
});
