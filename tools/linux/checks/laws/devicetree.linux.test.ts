/** The laws that hold a devicetree and a binding to the driver, and what a run's targets stand for. */
import { describe, expect, test } from 'vitest';
import { scratch } from '../../../testing/front-door.ts';
import { kunitOnLinux, LINUX } from '../../../testing/linux.ts';
import { patchOf } from '../../../testing/patch-of.ts';
import { AUX, CPRMAN, TINY_BOARDS } from '../../../testing/tiny-boards.ts';

const withNodes = (driver, nodes) =>
  TINY_BOARDS[driver].replace('clocks@', 'cc: clocks@').replace(/};$/, `${nodes}\n};`);

function run(files, ...args) {
  const cwd = scratch(files);
  return { ...kunitOnLinux(['run', ...args, '--raw_output=kunit'], { cwd }), cwd };
}

test("an enabled consumer's clocks must exist", () => {
  const nodes = `good { clocks = <&cc 2>, <0>, <&osc>; };
    idle { clocks = <&cc 999>; status = "disabled"; };
    uart { clocks = <&cc 0>, <&cc 999>; clock-names = "bus", "baud"; };`;
  const { status, stdout } = run({ 'a.dts': withNodes(AUX, nodes) }, 'a.dts', '*@1000.consumers_get_their_clocks');
  expect(stdout.match(/(?<=^ {8})(not )?ok .*/gm)).toEqual(['ok 1 good', 'not ok 2 uart']);
  expect(stdout).toMatch(/FAILED at \S*a\.dts:9\n.*clocks\[1\] \("baud"\) of \/uart is <999>/);
  expect(status).toBe(1);
});

test('an assignment is met, fails, or is skipped if it depends on what is not known', () => {
  // 19 is the UART's clock, and 20 the video processor's.
  const assigning = (name, clock, rest) => `${name} { assigned-clocks = <&cc ${clock}>; assigned-clock-${rest}; };`;
  const nodes = [
    assigning('met', 19, 'parents = <&osc>; assigned-clock-rates = <12000000>'),
    assigning('no_input', 19, 'parents = <&cc 20>'),
    assigning('unknown', 19, 'rates = <7>'),
    'fixed { assigned-clocks = <&osc>; assigned-clock-rates = <25000000>; };',
  ];
  const files = { 'a.dts': withNodes(CPRMAN, nodes.join('\n')) };
  const { status, stdout, cwd } = run(files, 'a.dts', '*.assignments_are_met', '--save_failures=found');
  expect(stdout).toMatch(/^ +ok \d met$/m);
  expect(stdout).toContain('/no_input assigns uart the parent vpu, which is none of its inputs');
  expect(stdout).toMatch(/ok \d unknown # SKIP uart runs at \d+ Hz and not 7, but an input of uart does not exist/);
  expect(stdout).toContain('/fixed assigns osc 25000000 Hz, but it then runs at 24000000 Hz');
  expect(status).toBe(1);
  expect(kunitOnLinux(['run', 'found'], { cwd }).stdout).toContain('Ran 2 tests: failed: 2');
});

test("each number in a binding's header gives a clock, but a count need not", () => {
  const header = 'include/dt-bindings/clock/bcm2835-aux.h';
  const added = {
    after: '',
    from: '#define BCM2835_AUX_CLOCK_COUNT',
    to: '#define AUX_PWM 3\n#define BCM2835_AUX_CLOCK_COUNT',
  };
  const files = { 'a.dts': TINY_BOARDS[AUX], p: patchOf(LINUX, header, [added]) };
  const { status, stdout } = run(files, 'a.dts', '*.binding_numbers_give_clocks', '--patch=p');
  expect(stdout.match(/(?<=^ {8})(not )?ok \d/gm)).toEqual(['ok 1', 'ok 2', 'ok 3', 'not ok 4']);
  expect(stdout).toMatch(/FAILED at \S+aux\.h:\d+\n.*AUX_PWM is <3>, for which \/clocks@1000 gives no clock/);
  expect(status).toBe(1);
});

test.each([
  ['probing', { after: '*gate;', from: 'parent_clk =', to: 'return -ENODEV;\nparent_clk =' }],
  ['matching', { after: '.compatible', from: '-aux"', to: '-xua"' }],
])('a patch that stops a driver from %s is a failure', (_, edit) => {
  const files = { 'a.dts': TINY_BOARDS[AUX], p: patchOf(LINUX, AUX, [edit]) };
  const { status, stdout } = run(files, 'a.dts', AUX, '--patch=p');
  expect(stdout).toMatch(/It runs without the patch\.\n.*not ok 1 probes/);
  expect(status).toBe(1);
});

describe("a vendor's folder", () => {
  const FOLDER = 'drivers/clk/starfive';
  const suitesOf = (args, files = {}) => kunitOnLinux(['run', ...args, '--list_suites'], { cwd: scratch(files) });

  test('means its drivers, as does a glob that takes in a helper', () => {
    const { status, stdout } = suitesOf([FOLDER]);
    expect(stdout).toMatch(/^jh7100-\S+:clock-controller@11800000$/m);
    expect(stdout).toMatch(/^jh7110-\S+:clock-controller@13020000$/m);
    expect(status).toBe(0);
    expect(suitesOf([`${FOLDER}/*.c`])).toMatchObject({ status: 0, stdout });
  });

  test("a helper's boards are the same under a patch to a function that few drivers call", () => {
    const file = `${FOLDER}/clk-starfive-jh71x0.c`;
    const p = patchOf(LINUX, file, [{ after: 'jh71x0_clk_frac_set_rate(', from: 'return 0', to: 'return 0 + 0' }]);
    expect(suitesOf([file, '--patch=p'], { p })).toMatchObject({ status: 0, stdout: suitesOf([file]).stdout });
  });
});
