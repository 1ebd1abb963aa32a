import { existsSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { fixture, LANGUAGE_INCLUDES } from '../../../framework/of/fixtures/sources.ts';
import { kunit, scratch } from '../../testing/front-door.ts';

const BOARD = `/dts-v1/;
/ {
	osc: osc { #clock-cells = <0>; };
	uart: uart { compatible = "acme,uart"; clocks = <&osc>; };
};
`;

describe('dt compile', () => {
  test.each([
    ['-I include -@ -o out/a.dtb', (text: string) => text],
    [
      '--include=include --symbols --output out/a.dtb',
      (text: string) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
    ],
  ])("%s writes dtc's blob, however the source was saved", (flags, saved) => {
    const cwd = scratch({ ...LANGUAGE_INCLUDES, 'a.dts': saved(fixture('language.dts').toString()) });
    expect(kunit(['dt', 'compile', 'a.dts', ...flags.split(' ')], { cwd })).toEqual({
      status: 0,
      stdout: '',
      stderr: '',
    });
    expect(readFileSync(join(cwd, 'out/a.dtb'))).toEqual(fixture('language.dtb'));
  });

  test('reads standard input, takes -D, and writes standard output', () => {
    const { status, stdout } = kunit(['dt', 'compile', '-D', 'MODEL="rev-b"', '-'], {
      input: '/dts-v1/; / { model = MODEL; };',
    });
    expect([status, stdout.includes('rev-b\0')]).toEqual([0, true]);
  });

  test("finds a kernel tree's include folder, and follows .. from where its links lead", () => {
    const cwd = scratch({
      'scripts/dtc/include-prefixes/.keep': '',
      'arch/arm/soc.dtsi': '#include "../common.dtsi"',
      'arch/common.dtsi': BOARD,
      'arch/arm64/a.dts': '#include <arm/soc.dtsi>',
    });
    symlinkSync('../../../arch/arm', join(cwd, 'scripts/dtc/include-prefixes/arm'));
    expect(kunit(['dt', 'compile', 'arch/arm64/a.dts', '-o', 'a.dtb'], { cwd })).toMatchObject({
      status: 0,
      stderr: '',
    });
  });

  test.each([
    ['bad.dts -o out.dtb', 'soc.dtsi:2: expected ";", but found "}"'],
    ['loop.dts -o out.dtb', 'loop.dts:1: include cycle: loop.dts -> loop.dts'],
    ['cut.dtb -o out.dtb', 'cut.dtb: the blob is cut off'],
    ['none.dts -o out.dtb', 'none.dts: cannot read it: no such file or directory'],
    ['a.dts -I nowhere -o out.dtb', 'nowhere: there is no such include folder'],
    ['a.dts -o bad.dts', 'bad.dts: -o names a source or the input'],
  ])('%s is an error, and writes nothing', (words, message) => {
    const cwd = scratch({
      'a.dts': BOARD,
      'bad.dts': '/dts-v1/;\n#include "soc.dtsi"',
      'soc.dtsi': '/ {\n a = <1>\n};',
      'loop.dts': '#include "loop.dts"',
      'cut.dtb': fixture('language.dtb').subarray(0, 100),
    });
    const { status, stdout, stderr } = kunit(['dt', 'compile', ...words.split(' ')], { cwd });
    expect([status, stdout, existsSync(join(cwd, 'out.dtb'))]).toEqual([2, '', false]);
    expect(stderr).toContain(`kunit: ${message}`);
  });
});

describe('dt check', () => {
  const check = (files: Record<string, string>, ...flags: string[]) =>
    kunit(['dt', 'check', 'a.dts', ...flags], { cwd: scratch({ 'a.dts': BOARD, ...files }) });

  test('passes a sound board', () => {
    expect(check({})).toEqual({
      status: 0,
      stdout: 'Checked 3 nodes, 0 against a binding: 0 errors, 0 warnings\n',
      stderr: '',
    });
  });

  test('names the line and the node of each fault, and keeps strings from the terminal', () => {
    const faults = `${BOARD}#include <gcc.dtsi>\n&uart {\n clocks = <&osc N>;\n clock-names = "\\x1b[2J";\n};`;
    const files = {
      'a.dts': faults,
      'inc/gcc.dtsi': '/ {\n gcc { compatible = "qcom,gcc-sdm845"; clocks = <&osc>; };\n};',
    };
    const { status, stdout } = check(files, '-I', 'inc', '-D', 'N=1');
    expect([status, ...stdout.split('\n')]).toEqual([
      1,
      'a.dts:8: error: /uart: clocks[0] ("\\x1b[2J") gives 1 cell to /osc, which has #clock-cells = <0>',
      'inc/gcc.dtsi:2: error: /gcc: clock-names is required (qcom,gcc-sdm845.yaml)',
      'Checked 4 nodes, 1 against a binding: 2 errors, 0 warnings',
      '',
    ]);
  });

  test('a warning fails only under --strict', () => {
    const files = { 'a.dts': `${BOARD}/ { cc: cc { #clock-cells = <1>; clocks = <&osc>, <&cc 0>; }; };` };
    expect([check(files).status, check(files, '--strict').status]).toEqual([0, 1]);
  });

  test('--bindings adds a folder, and says which schemas it could not follow', () => {
    const binding =
      '$ref: /schemas/serial.yaml#\nproperties: {compatible: {const: "acme,uart"}}\nrequired: [reg]\nunevaluatedProperties: false';
    const { status, stdout, stderr } = check({ 'own/serial/uart.yaml': binding }, '--bindings', 'own');
    expect([status, stdout.split('\n').slice(0, -2)]).toEqual([
      1,
      ['a.dts:4: error: /uart: reg is required (uart.yaml)'],
    ]);
    expect(stderr).toContain('not found and so allow anything: /schemas/serial.yaml');
  });

  test('--overlay is applied first', () => {
    const { status, stdout } = check(
      { 'b.dtso': '/dts-v1/; /plugin/;\n&uart { resets = <&osc>; };' },
      '--overlay',
      'b.dtso',
    );
    expect([status, stdout]).toEqual([1, expect.stringContaining('b.dtso:2: error: /uart: resets[0] refers to /osc')]);
  });

  test.each([
    ['--overlay b.dtso', 'b.dtso: cannot apply it: the live tree has no label "i2c"'],
    ['--bindings nowhere', 'nowhere: cannot read it: no such file or directory'],
    ['--bindings .', '.: there is no .yaml file in this folder or beneath it'],
  ])('%s is an error', (flags, message) => {
    const result = check({ 'b.dtso': '/dts-v1/; /plugin/; &i2c { a; };' }, ...flags.split(' '));
    expect(result).toEqual({ status: 2, stdout: '', stderr: `kunit: ${message}\n` });
  });
});
