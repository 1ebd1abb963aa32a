import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { withKernel } from '../../../framework/kernel/state.ts';
import { writeBlob } from '../../../framework/of/blob/write-blob.ts';
import { compile } from '../../../framework/of/fixtures/sources.ts';
import { loadBaseTree } from '../../../framework/of/index.ts';
import { liveTree } from '../../../framework/of/live/live-tree.ts';
import { scratch } from '../../testing/front-door.ts';
import { loadBindings } from './load-bindings.ts';

const SHIPPED = loadBindings([]);

/** The breaches of a board that has `nodes`, which must be the same from its source and from its blob. */
function breaches(nodes: string, bindings = SHIPPED) {
  const tree = compile(`/dts-v1/; / { #address-cells = <1>; #size-cells = <1>; interrupt-parent = <&gic>;
    gic: gic { #interrupt-cells = <3>; };
    p: provider { #clock-cells = <1>; #reset-cells = <1>; #iommu-cells = <1>; };
    ${nodes} };`);
  const [fromSource, fromBlob] = [tree, writeBlob(tree)].map((input) =>
    withKernel({}, () => {
      loadBaseTree(input);
      const { diagnostics, checkedNodes } = bindings.check(liveTree().root.subtree());
      expect(checkedNodes).toBeGreaterThan(0);
      return diagnostics.map(({ message }) => message.replace(/ \(\S+\.yaml\)$/, ''));
    }),
  );
  expect(fromBlob).toEqual(fromSource);
  return fromSource;
}

type Properties = Record<string, string | null>;

/** A null value leaves the property out. */
function node(properties: Properties, children = '', name = 'device') {
  const lines = Object.entries(properties).map(([key, value]) =>
    value === null ? '' : value ? `${key} = ${value};` : `${key};`,
  );
  return `${name} { ${lines.join(' ')} ${children} };`;
}

function named(stem: string, ...names: string[]) {
  return {
    [`${stem}s`]: names.map((_, n) => `<&p ${n}>`).join(),
    [`${stem}-names`]: names.map((name) => `"${name}"`).join(),
  };
}

const ADM = {
  compatible: '"qcom,adm"',
  reg: '<0x1000 0x100>',
  interrupts: '<0 170 4>',
  '#dma-cells': '<2>',
  ...named('clock', 'core', 'iface'),
  ...named('reset', 'clk', 'c0', 'c1', 'c2'),
  'qcom,ee': '<0>',
};
const MANAGEMENT = {
  compatible: '"qcom,hidma-mgmt-1.0"',
  reg: '<0x1000 0x100>',
  'dma-channels': '<6>',
  'max-write-burst-bytes': '<1024>',
  'max-read-burst-bytes': '<1024>',
  'max-write-transactions': '<31>',
  'max-read-transactions': '<31>',
  'channel-reset-timeout-cycles': '<0x500>',
};
const CHANNEL = {
  compatible: '"qcom,hidma-1.0"',
  reg: '<0x2000 0x10>, <0x3000 0x10>',
  interrupts: '<0 389 4>',
  'desc-count': '<10>',
  iommus: '<&p 1>',
};
const GCC = { reg: '<0x1000 0x100>', '#clock-cells': '<1>', '#reset-cells': '<1>' };
const MSM8998 = { compatible: '"qcom,gcc-msm8998"', ...GCC, ...named('clock', 'xo', 'sleep_clk') };
const SDM845 = { compatible: '"qcom,gcc-sdm845"', ...GCC, ...named('clock', 'xo') };

const SHIPPED_CASES: [name: string, valid: Properties, required: string[], [Properties, ...breaches: string[]][]][] = [
  [
    'qcom,adm',
    ADM,
    Object.keys(ADM).slice(1),
    [
      [{}],
      [{ '#dma-cells': '<1>', ...named('reset', 'clk', 'pbus', 'c0', 'c1', 'c2') }],
      [{ interrupts: null, 'interrupts-extended': '<&gic 0 1 4>', 'assigned-clocks': '<&p 1>', 'pinctrl-0': '<&p>' }],
      [{ status: '"disabled"', reg: null }],
      [{ '#dma-cells': '<1>' }, '#dma-cells is 1, but must be 2'],
      [{ interrupts: '<0 1 4 0 2 4>' }, 'interrupts has 2 entries, but must have 1'],
      [{ 'clock-names': '"core", "bus"' }, 'clock-names[1] is "bus", but must be "iface"'],
      [
        named('reset', 'clk', 'c0', 'c1'),
        'resets has 3 entries, but must have 4',
        'reset-names has 3 entries, but must have 4',
      ],
      [{ 'qcom,ee': '<0 1>' }, 'qcom,ee has 2 entries, but must have 1'],
      [
        { 'qcom,eee': '<0>', 'qcom,ee': null },
        'qcom,ee is required',
        'qcom,eee is not allowed; did you mean "qcom,ee"?',
      ],
    ],
  ],
  [
    'qcom,hidma-mgmt-1.0',
    MANAGEMENT,
    Object.keys(MANAGEMENT).slice(1),
    [
      [{}],
      [{ 'dma-channels': '"seven"' }, 'dma-channels[0] must be numbers'],
      [{ 'burst-bytes': '<1>' }, 'burst-bytes is not allowed'],
    ],
  ],
  [
    'qcom,hidma',
    CHANNEL,
    Object.keys(CHANNEL).slice(1),
    [
      [{}],
      [{ compatible: '"qcom,hidma-1.1"', 'msi-parent': '<&gic>' }],
      [{ compatible: '"qcom,hidma-1.2"' }],
      [{ reg: '<0x2000 0x10>' }, 'reg has 1 entry, but must have 2'],
    ],
  ],
  [
    'qcom,gcc-msm8998',
    MSM8998,
    ['clocks', 'clock-names'],
    [
      [{}],
      [named('clock', 'xo', 'sleep_clk', 'aud_ref_clk')],
      [
        named('clock', 'xo'),
        'clocks has 1 entry, but must have at least 2',
        'clock-names has 1 entry, but must have at least 2',
      ],
      [named('clock', 'xo', 'aud_ref_clk'), 'clock-names[1] is "aud_ref_clk", but must be "sleep_clk"'],
      [{ '#clock-cells': '<0>' }, '#clock-cells is 0, but must be 1'],
    ],
  ],
  [
    'qcom,gcc-sdm845',
    SDM845,
    ['clocks', 'clock-names'],
    [
      [{}],
      [named('clock', 'bi_tcxo', 'bi_tcxo_ao', 'sleep_clk', 'pcie_0_pipe_clk', 'pcie_1_pipe_clk')],
      [named('clock', 'xo', 'sleep_clk'), 'clock-names has 2 entries, but must have 1'],
      [named('clock', 'tcxo'), 'clock-names[0] is "tcxo", but must be "xo"'],
      [named('clock', 'bi_tcxo'), 'clock-names has 1 entry, but must have 5'],
      [{ rate: '<1>' }, 'rate is not allowed'],
    ],
  ],
];

describe.each(SHIPPED_CASES)('%s', (_, valid, required, cases) => {
  test.each(cases)('with %j', (change, ...expected) => {
    expect(breaches(node({ ...valid, ...change })).sort()).toEqual(expected.sort());
  });

  test('needs each of its properties', () => {
    const nodes = required.map((name, n) => node({ ...valid, [name]: null }, '', `n${n}`));
    expect(breaches(nodes.join(''))).toEqual(required.map((name) => `${name} is required`));
  });
});

test("a HIDMA management node's children are channels, and a fault in one is reported once", () => {
  const parent = { ...MANAGEMENT, '#address-cells': '<1>', '#size-cells': '<1>', ranges: '' };
  expect(breaches(node(parent, node(CHANNEL)))).toEqual([]);
  expect(breaches(node(parent, node({ ...CHANNEL, iommus: null })))).toEqual(['iommus is required']);
  expect(breaches(node(parent, node({ ...CHANNEL, compatible: '"qcom,hidma-2.0"' })))).toEqual([
    expect.stringContaining('but must be one of "qcom,hidma-1.0"'),
  ]);
});

describe("a user's binding", () => {
  const type = (name: string) => `$ref: '/schemas/types.yaml#/definitions/${name}'`;
  const own = (yaml: string, others = {}) =>
    loadBindings([join(scratch({ 'clock/own.yaml': yaml, ...others }), 'clock')]);
  const withX = (schema: string, rest = '') =>
    own(`properties:\n  compatible: {const: own}\n  x: {${schema}}\n${rest}`);
  const PAIR = 'items: [const: a, const: b]';

  test.each([
    [PAIR, ['"a", "b"'], ['"a"', '"b", "a"', '"a", "b", "c"']],
    [`${PAIR}, minItems: 1`, ['"a"', '"a", "b"'], ['"b"', '', '"a", "b", "c"']],
    [
      `oneOf: [{${PAIR}}, {items: [const: c, const: d], minItems: 1}]`,
      ['"a", "b"', '"c"', '"c", "d"'],
      ['"a"', '"d"', '"a", "b", "c"'],
    ],
    [`anyOf: [{allOf: [{${PAIR}}]}, {const: c}]`, ['"a", "b"', '"c"'], ['"a"', '"c", "c"']],
    ['maxItems: 2', ['<1 2>'], ['<1>', '<1 2 3>']],
    ['minItems: 1, maxItems: 2, items: {enum: [a, b]}', ['"b"', '"b", "a"'], ['"c"', '<1>']],
    ['contains: {const: a}', ['"b", "a"'], ['"b"']],
    ["pattern: '^a{,2}$'", ['"aa"'], ['"aaa"']],
    ['type: boolean', [''], ['<1>']],
    [type('flag'), [''], ['"a"']],
    [`${type('uint32')}, minimum: 2, maximum: 3`, ['<2>'], ['<4>', '<2 2>', '']],
    [`${type('int32')}, maximum: 0`, ['<(-5)>'], ['<5>']],
    [`${type('uint64')}, const: 0x100000000`, ['<1 0>'], ['<0 1>']],
    [
      `${type('uint8-array')}, minItems: 3, maxItems: 3, items: {maximum: 9}`,
      ['[01 02 03]'],
      ['[01 02]', '[01 02 0a]'],
    ],
    [
      `${type('uint32-matrix')}, items: {items: [maximum: 1, minimum: 5]}`,
      ['<0 5>, <1 6>', '<0 5 1 6>'],
      ['<0 5>, <2 6>', '<0 5 1>'],
    ],
    [`${type('phandle-array')}, items: [items: [description: a, const: 4]]`, ['<&p 4>'], ['<&p 5>', '<&p>']],
    [type('string'), ['"a"'], ['"a", "b"', '<1>']],
  ])('x: {%s}', (schema, good, bad) => {
    const bindings = withX(schema);
    const passes = (x: string) => breaches(node({ compatible: '"own"', x }), bindings).length === 0;
    expect([...good, ...bad].filter(passes)).toEqual(good);
  });

  test('has conditions, in which a lone minItems sets no maximum', () => {
    const bindings = withX('', 'if: {required: [y]}\nthen: {properties: {x: {minItems: 2}}}\ndependencies: {z: [y]}');
    const check = (properties) => breaches(node({ compatible: '"own"', ...properties }), bindings);
    expect([check({ x: '<1>' }), check({ x: '<1 2 3>', y: '' })]).toEqual([[], []]);
    expect([check({ x: '<1>', y: '' }), check({ z: '' })]).toEqual([
      ['x has 1 entry, but must have at least 2'],
      ['y is required with z'],
    ]);
  });

  test('describes child nodes', () => {
    const bindings = withX(
      '',
      "patternProperties: {'^port@': {type: object, required: [reg]}}\nadditionalProperties: false",
    );
    expect(breaches(node({ compatible: '"own"' }, 'port@0 {}; other {};'), bindings)).toEqual([
      'this node is not allowed here',
      'reg is required',
    ]);
  });

  test.each([
    'select: {required: [mark]}',
    "properties: {$nodename: {pattern: '^dev'}}",
    "properties: {compatible: {pattern: '^ow'}}",
  ])('is chosen by %s', (how) => {
    expect(breaches(node({ compatible: '"own"', mark: '' }), own(`${how}\nrequired: [x]`))).toEqual(['x is required']);
  });

  test('follows a reference out of its folder, and within a file', () => {
    const common = "$defs: {two: {const: 2}}\nproperties: {y: {$ref: '#/$defs/two'}}\nadditionalProperties: true";
    const yaml =
      '$id: http://devicetree.org/schemas/clock/own.yaml#\n$ref: /schemas/dma/common.yaml#\nproperties: {compatible: {const: own}}\nunevaluatedProperties: false';
    const bindings = own(yaml, { 'dma/common.yaml': common });
    expect(breaches(node({ compatible: '"own"', y: '<1>', z: '' }), bindings)).toEqual([
      'y is 1, but must be 2',
      'z is not allowed',
    ]);
  });

  test('may have a bare dash in a list, as a kernel binding does', () => {
    expect(breaches(node({ compatible: '"own"', x: '"-"' }), withX('enum: [a, -]'))).toEqual([]);
  });

  test.each([
    ['maxitems: 1', 'own.yaml:3: "maxitems" is no keyword of a binding; did you mean "maxItems"?'],
    ['maxItems: many', 'own.yaml:3: "maxItems" must be a count'],
    ["pattern: '('", 'own.yaml:3: "pattern" must be a regular expression'],
    ['items: [a]', 'own.yaml:3: "0" must be a schema'],
    [type('uint33'), 'own.yaml:3: there is no type "uint33"'],
    ["$ref: '#/nowhere'", 'own.yaml:3: own.yaml has nothing at /nowhere'],
    ['a: [', 'own.yaml:3: bad YAML'],
  ])('is refused for {%s}', (schema, message) => {
    expect(() => breaches(node({ compatible: '"own"' }), withX(schema))).toThrow(message);
  });

  test('is refused if a misspelling keeps it from applying', () => {
    expect(() => breaches(node({}), own('propertes: {}'))).toThrow('own.yaml:1: "propertes" is no keyword');
  });

  test('lets an empty ranges stand for any number of them', () => {
    const bindings = own('properties: {compatible: {const: own}, ranges: {maxItems: 1}}');
    const check = (ranges: string) =>
      breaches(node({ compatible: '"own"', '#address-cells': '<1>', '#size-cells': '<1>', ranges }), bindings);
    expect([check(''), check('<0 0 1 1 1 1>')]).toEqual([[], ['ranges has 2 entries, but must have 1']]);
  });

  test('cannot multiply itself without limit', () => {
    const doubling = Array.from(
      { length: 30 },
      (_, n) => `  d${n}: {allOf: [$ref: '#/$defs/d${n + 1}', $ref: '#/$defs/d${n + 1}']}\n`,
    );
    const bindings = withX("$ref: '#/$defs/d0'", `$defs:\n${doubling.join('')}  d30: true`);
    expect(() => breaches(node({ compatible: '"own"' }), bindings)).toThrow('over the limit');
  });
});
