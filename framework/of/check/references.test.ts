import { describe, expect, test } from 'vitest';
import { withKernel } from '../../kernel/state.ts';
import { writeBlob } from '../blob/write-blob.ts';
import { compile } from '../fixtures/sources.ts';
import { loadBaseTree } from '../index.ts';
import { liveTree } from '../live/live-tree.ts';
import { checkReferences } from './references.ts';

const PROVIDERS = `
  osc: osc { #clock-cells = <0>; };
  gcc: gcc { #clock-cells = <1>; #reset-cells = <1>; };
  adm: adm { #dma-cells = <2>; };
  off: off { #clock-cells = <0>; #reset-cells = <0>; #dma-cells = <0>; status = "disabled"; };
  bus { status = "disabled"; inner: inner { #clock-cells = <0>; }; };
  slot: slot { #clock-cells = <1>; clock-map = <0 &gcc 7>; };`;

function diagnostics(tree) {
  return withKernel({}, () => {
    loadBaseTree(tree);
    const nodes = liveTree().root.subtree();
    return checkReferences(nodes.filter(({ path }) => !path.startsWith('/__'))).map(({ severity, message }) =>
      severity === 'error' ? message : `warning: ${message}`,
    );
  });
}

const board = (nodes: string) => compile(`/dts-v1/; / { ${PROVIDERS} ${nodes} };`);

test.each([
  'clocks = <&osc>, <0>, <&gcc 0>, <&slot 0>; clock-names = "a", "b", "c", "d";',
  'clocks = <&osc 0 &gcc 1>; clock-names = "a", "b", "c";',
  'clocks = <&osc 0>; clock-names = "a", "b";',
  'resets = <&gcc 1>; reset-names = "a"; dmas = <&adm 1 0>, <&adm 2 3>; dma-names = "rx", "tx";',
  'assigned-clocks = <&gcc 1>, <&gcc 2>, <&gcc 3>; assigned-clock-parents = <&osc 0>; assigned-clock-rates = <0 5 6>;',
  'clocks = <&off>; status = "disabled";',
])('finds nothing in %s', (properties) => {
  expect(diagnostics(board(`user { ${properties} };`))).toEqual([]);
});

test.each([
  ['clocks = <&adm>;', 'clocks[0] refers to /adm, which is no provider: it has no #clock-cells'],
  ['resets = <&osc>;', 'resets[0] refers to /osc, which is no provider: it has no #reset-cells'],
  ['dmas = <&gcc 1>;', 'dmas[0] refers to /gcc, which is no provider: it has no #dma-cells'],
  ['clocks = <99>;', "clocks[0] starts with 0x63, which is no node's phandle"],
  ['clocks = "xo";', 'clocks[0] is not made of 32-bit cells'],
  [
    'clocks = <&off>; clock-names = "xo";',
    'clocks[0] ("xo") refers to /off, which is disabled: it has status "disabled"',
  ],
  ['clocks = <&inner>;', 'clocks[0] refers to /bus/inner, which is disabled: /bus has status "disabled"'],
  ['resets = <&off>, <&off>;', 'resets[0] refers to /off, which is disabled: it has status "disabled"'],
  ['dmas = <&off>;', 'warning: dmas[0] refers to /off, which is disabled: it has status "disabled"'],
  ['clocks = <&gcc>;', 'clocks[0] gives 0 cells to /gcc, which has #clock-cells = <1>'],
  ['clocks = <&gcc>, <&osc>;', 'clocks[0] gives 0 cells to /gcc, which has #clock-cells = <1>'],
  ['clocks = <&gcc>, <0>;', 'warning: clocks[0] gives 0 cells to /gcc, which has #clock-cells = <1>'],
  ['clocks = <&gcc 1 &osc 1 &osc>;', 'clocks[1] gives 1 cell to /osc, which has #clock-cells = <0>'],
  ['clocks = <&osc 0>;', 'warning: clocks[0] gives 1 cell to /osc, which has #clock-cells = <0>'],
  ['resets = <&gcc 1 2>;', 'resets[0] gives 2 cells to /gcc, which has #reset-cells = <1>'],
  ['dmas = <&adm 1>, <&adm 2>;', 'dmas[0] gives 1 cell to /adm, which has #dma-cells = <2>'],
  ['clocks = <&slot 1>;', 'clocks[0] matches no row, with an enabled provider, of clock-map in /slot'],
  ['clocks = <&osc>; clock-names = "a", "b";', 'clock-names has 2 names, but clocks has 1 entry'],
  ['resets = <&gcc 1>, <&gcc 2>; reset-names = "a";', 'warning: reset-names has 1 name, but resets has 2 entries'],
  ['dma-names = "rx";', 'dma-names has 1 name, but there is no dmas property'],
  ['assigned-clocks = <&gcc>;', 'assigned-clocks[0] gives 0 cells to /gcc, which has #clock-cells = <1>'],
  [
    'assigned-clocks = <&osc>; assigned-clock-rates = <1 2>;',
    'warning: assigned-clock-rates has 2 entries, but assigned-clocks has 1 entry',
  ],
  [
    'assigned-clocks = <&osc>; assigned-clock-parents = <0>, <&osc>;',
    'assigned-clock-parents has 2 entries, but assigned-clocks has 1 entry',
  ],
  [
    'assigned-clocks = <&osc>; assigned-clock-rates-u64 = <1>;',
    'warning: assigned-clock-rates-u64 has 4 bytes, and each entry takes 8',
  ],
  [
    'assigned-clocks = <&gcc 1>, <&gcc 2>; assigned-clock-rates = <1>;',
    'warning: assigned-clock-rates has 1 entry, but assigned-clocks has 2 entries',
  ],
  [
    'assigned-clocks = <&gcc 1>, <&gcc 2>, <&gcc 3>; assigned-clock-rates = <1>; assigned-clock-parents = <0>, <&osc>;',
    'warning: assigned-clock-parents has 2 entries, but assigned-clocks has 3 entries',
  ],
  ['assigned-clocks = <&osc>;', 'warning: assigned-clocks has no parents or rates to assign'],
  [
    'assigned-clock-rates = <1>;',
    'warning: assigned-clock-rates has 1 entry, but there is no assigned-clocks property',
  ],
  [
    'clock-indices = <1 2>; clock-output-names = "a";',
    'warning: clock-output-names has 1 name, but clock-indices has 2 entries',
  ],
  ['clocks = <&osc 0>, <&gcc 1>;', 'clocks[0] gives 1 cell to /osc, which has #clock-cells = <0>'],
  ['clocks = <&gcc>; status = "disabled";', 'warning: clocks[0] gives 0 cells to /gcc, which has #clock-cells = <1>'],
  [
    'assigned-clocks = <&osc>; assigned-clock-parents = <&gcc 1>, <0>;',
    'warning: assigned-clock-parents has 2 entries, but assigned-clocks has 1 entry',
  ],
  [
    'compatible = "fixed-clock"; clock-frequency = /bits/ 64 <5>;',
    'warning: clock-frequency has 8 bytes, and the kernel reads only its first 32-bit cell, 0',
  ],
  [
    'compatible = "fixed-factor-clock"; clock-div = /bits/ 8 <2>;',
    'clock-div has 1 byte, and the kernel needs a 32-bit cell',
  ],
  ['#clock-cells;', '#clock-cells must be one cell'],
])('reports %s', (properties, message) => {
  expect(diagnostics(board(`user { ${properties} };`))).toEqual([message]);
});

test('a blob is read by its cells alone', () => {
  const blob = writeBlob(board('a { dmas = <&adm 1>; }; b { clocks = <&osc 0>; clock-names = "xo"; };'));
  expect(diagnostics(blob)).toEqual([
    'warning: clock-names has 1 name, but clocks has 2 entries',
    'dmas[0] gives 1 cell to /adm, which has #dma-cells = <2>',
  ]);
});

test('a controller may list a disabled block that would feed a clock back', () => {
  const nodes =
    'cc: cc { #clock-cells = <1>; clocks = <&phy>, <&off>; }; phy: phy { #phy-cells = <0>; #clock-cells = <0>; clocks = <&cc 1>; status = "disabled"; };';
  expect(diagnostics(board(nodes)).map((message) => message.split(',')[0])).toEqual([
    'warning: clocks[0] refers to /phy',
    'clocks[1] refers to /off',
  ]);
});

test.each([
  ['its only input', 'clocks = <&pll>;', '#phy-cells = <0>;'],
  ['a plain clock', 'clocks = <&osc>, <&pll>;', ''],
])('a controller may not list a disabled block that is %s', (_, inputs, kind) => {
  const nodes = `cc { #clock-cells = <1>; ${inputs} };
    pll: pll { ${kind} #clock-cells = <0>; clocks = <&osc>; status = "disabled"; };`;
  expect(diagnostics(board(nodes))).toEqual([expect.stringMatching(/^clocks\[.\] refers to \/pll, which is disabled/)]);
});

test('an overlay alone is held to what can be known without its board', () => {
  const overlay = compile(`/dts-v1/; /plugin/; &uart { clock-names = "a"; assigned-clocks = <&osc>; };
    &soc { a { clocks = <&gcc 1>, <&osc>; clock-names = "a"; }; };`);
  expect(diagnostics(overlay)).toEqual(['warning: clock-names has 1 name, but clocks has 2 entries']);
  expect(diagnostics(writeBlob(overlay))).toEqual([]);
});

describe('cycles', () => {
  const provider = (name, inputs, stem = 'clock') =>
    `${name}: ${name} { #${stem}-cells = <0>; ${stem}s = <${inputs}>; };`;

  test.each(['clock', 'reset', 'dma'])('of %s providers that nothing feeds are errors', (stem) => {
    const nodes =
      provider('a', '&b', stem) + provider('b', '&c', stem) + provider('c', '&a', stem) + provider('d', '&a', stem);
    expect(diagnostics(board(nodes))).toEqual([
      `${stem} providers form a cycle: /a -> /b -> /c -> /a, and none has another input`,
    ]);
  });

  const controller = (name, inputs) => `${name}: ${name} { #clock-cells = <1>; clocks = ${inputs}; };`;
  const phy = (inputs) => `phy: phy { #phy-cells = <0>; #clock-cells = <0>; clocks = ${inputs}; };`;

  test.each([
    [provider('a', '&b') + provider('b', '&a &osc'), '/a -> /b -> /a'],
    [controller('a', '<&osc>, <&b 0>') + controller('b', '<&a 1>'), '/b -> /a -> /b'],
    [provider('a', '&a'), '/a -> /a, and none has another input'],
    [controller('a', '<&phy>') + phy('<&a 0>'), '/a -> /phy -> /a, and none has another input'],
    [controller('a', '<&osc>, <&phy>, <&b>') + phy('<&a 0>') + provider('b', '&a 1'), '/b -> /a -> /b'],
  ])('are errors in %s', (nodes, cycle) => {
    expect(diagnostics(board(nodes))).toEqual([`clock providers form a cycle: ${cycle}`]);
  });

  test.each([
    [controller('a', '<&osc>, <&phy>') + phy('<&a 0>'), '/a -> /phy -> /a'],
    [controller('a', '<&osc>, <&b 0>') + controller('b', '<&osc>, <&a 1>'), '/a -> /b -> /a'],
    [controller('a', '<&osc>, <&a 0>'), '/a -> /a'],
    [controller('a', '<&a 0>'), '/a -> /a'],
  ])('that working boards have are warnings, as in %s', (nodes, cycle) => {
    expect(diagnostics(board(nodes))).toEqual([`warning: clock providers form a cycle: ${cycle}`]);
  });

  test('are not seen in a diamond', () => {
    expect(diagnostics(board(provider('a', '&osc') + provider('b', '&a') + provider('c', '&a &b')))).toEqual([]);
  });

  test('can be longer than the stack is deep', () => {
    const ring = Array.from({ length: 12_000 }, (_, n) => provider(`n${n}`, `&n${(n + 1) % 12_000}`));
    expect(diagnostics(board(ring.join('')))).toEqual([expect.stringContaining('/n10 -> /n11 -> … -> /n0,')]);
  });
});
