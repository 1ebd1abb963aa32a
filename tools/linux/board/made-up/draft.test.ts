import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DeviceNode } from '../../../../framework/of/live/device-node.ts';
import { readSource } from '../../../../framework/of/source/read-source.ts';
import { scratch } from '../../../testing/front-door.ts';
import { TreeView } from '../../tree/tree-view.ts';
import { findExample } from './binding-example.ts';
import { draftNode, plainValue, printDraft } from './draft.ts';
import { draftFromDriver } from './from-driver.ts';
import { draftFromExample } from './from-example.ts';
import { plausibleRate } from './suppliers.ts';
import { supplied } from './supply.ts';

const SEED = { seed: 22 };
const chipWith = (code = '') => ({ compatible: 'acme,a2-cc', code, architecture: 'arm64', crystal: 26_000_000 });
const compiled = (draft) => DeviceNode.unflatten(readSource(printDraft(draft), { file: 'draft.dts' }).root);

/** The driver's node, and the name and rate of each of its inputs. */
function read(draft) {
  const nodes = compiled(draft).subtree();
  const node = nodes.find(({ path }) => path === draft.path);
  const inputs = (node.cells('clocks') ?? []).map((cell) => nodes.find(({ phandle }) => phandle === cell));
  return { node, inputs: inputs.map((one) => `${one.strings('clock-output-names')} ${one.u32('clock-frequency')}`) };
}

async function fromBinding(name, text, code) {
  const view = new TreeView(scratch({ [`Documentation/devicetree/bindings/${name}`]: text }));
  const example = await findExample('acme,a2-cc', 'drivers/clk/acme.c', view);
  return example && read(draftFromExample(example.node, chipWith(code)));
}

test('any value is printed as source that gives the same bytes', () => {
  const groups = fc.constantFrom([], [0], [0, 4]);
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 12 }), fc.boolean(), groups, (bytes, isText, groups) => {
      const value = Buffer.from([...bytes, ...(isText ? [0] : [])]);
      const layout = { groups: groups.filter((at) => at < value.length), phandles: [] };
      const root = draftNode('/', { a: plainValue({ name: 'a', value, layout }) });
      expect(Buffer.from(compiled({ root }).properties.get('a').value)).toEqual(value);
    }),
    { ...SEED, numRuns: 500 },
  );
});

test('whatever a driver asks for, the draft still compiles', () => {
  const word = fc.oneof(fc.constantFrom('clocks', 'clock-names', 'resets', 'reset-names', '2', 'xo'), fc.string());
  const what = fc.constantFrom('property', 'name', 'phandle', 'more', 'child', 'node');
  fc.assert(
    fc.property(fc.array(fc.record({ what, name: word, entry: word })), (asked) => {
      const first = draftFromDriver(chipWith());
      read(asked.reduce((draft, one) => supplied(draft, chipWith(), { ...one, node: first.path }) ?? draft, first));
    }),
    { ...SEED, numRuns: 300 },
  );
});

test("an example for the binding's other chip gives the node, with fixed clocks for what it refers to", async () => {
  const binding = `properties:
  compatible:
    enum: [ "acme,a1-cc", "acme,a2-cc" ]
examples:
  - |
    #define BUS_CLK 3
    crystal: oscillator { compatible = "fixed-clock"; #clock-cells = <0>; clock-frequency = <38400000>; };
    clock-controller@2000 {
      compatible = "acme,a1-cc", "syscon";
      reg = <0x2000 0x10>, <0x3000 0x10>;
      clocks = <&crystal>, <&main BUS_CLK>;
      clock-names = "xo", "bus_pll";
      vdd-supply = <&vdd>;
      resets = <&main 7>;
    };
...`;
  const { node, inputs } = await fromBinding('soc/acme.yaml', binding);
  expect(inputs).toEqual(['oscillator 38400000', 'bus_pll 600000000']);
  expect(node.strings('compatible')).toEqual(['acme,a2-cc', 'syscon']);
  expect(node.cells('reg')).toEqual([0x2000, 0x1000, 0x3000, 0x400000]);
  expect(node.cells('resets')[1]).toBe(7);
  expect(node.properties.has('vdd-supply')).toBe(false);
});

test('an old example may have lines that do not compile, and may leave out its bus', async () => {
  const binding =
    'Example:\n\tclock@55 {\n\t\tcompatible = "acme,a2-cc";\n\t\treg = <0x55>;\n\t\t...\n\t\tmode = <FAST>;\n\t};\nThat is all.';
  const { node } = await fromBinding('clock/acme.txt', binding, 'static struct i2c_driver acme');
  expect([node.path, ...node.properties.keys()]).toEqual(['/i2c/clock@55', 'compatible', 'reg']);
});

test('a binding that only has a longer compatible is not the one', async () => {
  expect(await fromBinding('clock/acme.txt', 'Example:\nclock {\ncompatible = "acme,a2-cc2";\n};')).toBeUndefined();
});

test('an input does not take a name that the driver may register', () => {
  const chip = chipWith('{ .fw_name = "xo" }, { .fw_name = "ref" }, FACTOR("ref", 1, 2)');
  const first = draftFromDriver(chip);
  const ask = (draft, entry) => supplied(draft, chip, { what: 'name', node: first.path, name: 'clock-names', entry });
  expect(read(['xo', 'ref'].reduce(ask, first)).inputs).toEqual(['xo 26000000', 'ref_in 26000000']);
});

test.each([
  ['sleep_clk', 32_768],
  ['clk48m', 48_000_000],
  ['osc_19p2mhz', 19_200_000],
  ['pll_ref', 26_000_000],
  ['dsi0pll', 624_000_000],
  ['apb', 100_000_000],
])('%s runs at %d Hz', (name, rate) => {
  expect(plausibleRate(name, 26_000_000, [26_000_000, 600_000_000])).toBe(rate);
});
