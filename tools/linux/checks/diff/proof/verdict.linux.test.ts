/** When `diff` may say that a patch changes nothing. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createTwoFilesPatch } from 'diff';
import { expect, test } from 'vitest';
import { scratch } from '../../../../testing/front-door.ts';
import { kunitOnLinux, LINUX } from '../../../../testing/linux.ts';
import { patchOf } from '../../../../testing/patch-of.ts';
import { AUX, CPRMAN, TINY_BOARDS } from '../../../../testing/tiny-boards.ts';

function diff(patch, args = [], files = {}) {
  const cwd = scratch({ p: patch, ...files });
  const { status, stdout, stderr } = kunitOnLinux(['diff', '--patch=p', '--json', ...args], { cwd });
  expect(stdout, stderr).not.toBe('');
  return { status, stderr, ...JSON.parse(stdout) };
}

/** Each replaces all that it matches. */
function onTinyBoard(file, ...replacements) {
  const text = readFileSync(join(LINUX, file), 'utf8');
  const edited = replacements.reduce((sofar, [from, to]) => {
    expect(sofar).toMatch(from);
    return sofar.replace(from, to);
  }, text);
  const patch = createTwoFilesPatch(`a/${file}`, `b/${file}`, text, edited);
  return diff(patch, ['--board=tiny.dts'], { 'tiny.dts': TINY_BOARDS[file] });
}

const verdictsOf = ({ proof }) => [...new Set(proof.map(({ evidence, gap, state }) => evidence ?? gap ?? state))];

const BEFORE_PROBE = /(?=static int bcm2835_aux_clk_probe)/;
const BEFORE_PROVIDER = /(?=\treturn of_clk_add_hw_provider)/;

test('new names and a number that is spelt another way compile to the same', () => {
  const run = onTinyBoard(AUX, [/bcm2835_aux_clk_probe/g, 'start'], [/\bparent_clk\b/g, 'input'], [/0x04/, '(2 * 2)']);
  expect([run.status, verdictsOf(run)]).toEqual([0, ['same-code']]);
});

test('clocks may be registered in another order', () => {
  const run = onTinyBoard(AUX, [/(\tonecell->hws[^;]*;\n\n)(\tonecell->hws[^;]*;\n\n)/, '$2$1']);
  expect([run.status, verdictsOf(run)]).toEqual([0, ['reordered']]);
});

test('each line that is not proven is listed, with its own reason', () => {
  const run = onTinyBoard(
    AUX,
    [BEFORE_PROBE, 'int never(void);\nint never(void) { return 7; }\n#ifdef CONFIG_NO_SUCH\nnot C;\n#endif\n'],
    [BEFORE_PROVIDER, '\tadd_taint(0, 0);\n\tif (!pdev->name)\n\t\treturn -ENODEV;\n'],
  );
  expect(run).toMatchObject({ status: 2, boards: [{ causes: [] }] });
  const told = (why) => Number(new RegExp(`aux\\.c was not tried: ${why} \\(lines \\+(\\d+)\\)`).exec(run.stderr)?.[1]);
  expect(told('it is under #ifdef CONFIG_NO_SUCH, which none of these boards compiles')).toBe(
    told('never was never called') + 2,
  );
  const call = told('it ran, but not all that add_taint does is compared');
  expect(told('\\w+_probe ran, but was not seen to come this way')).toBe(call + 2);
  expect(run.proof).toContainEqual(
    expect.objectContaining({ file: AUX, side: 'after', lines: [call + 1, call + 1], gap: 'some-values' }),
  );
});

test.each([
  ['with a 64-bit long', [/0x04/, '(sizeof(long) / 2)'], /differs with a 32-bit long/],
  [
    'in a kernel with no modules',
    [/(?=\t\t\.of_match_table)/, '\t\t.owner = THIS_MODULE,\n'],
    /THIS_MODULE may matter/,
  ],
  [
    'with an option off',
    [BEFORE_PROVIDER, '\tif (IS_ENABLED(CONFIG_NO_SUCH))\n\t\treturn 1;\n'],
    /CONFIG_NO_SUCH may matter/,
  ],
])('code that is the same only %s does not pass', (_, replacement, why) => {
  expect(onTinyBoard(AUX, replacement)).toMatchObject({ status: 2, stderr: expect.stringMatching(why) });
});

test('a provider that crashes on an index is named', () => {
  const get = `static struct clk_hw *get(struct of_phandle_args *asked, void *data)
{ return asked->args[0] == 9 ? *(void *volatile *)8 : of_clk_hw_onecell_get(asked, data); }\n`;
  const run = onTinyBoard(AUX, [/of_clk_hw_onecell_get/, 'get'], [BEFORE_PROBE, get]);
  expect(run.status).toBe(2);
  expect(run.stderr).toMatch(/\/clocks@1000, asked for index 9, crashes at \S+aux\.c:\d+ in get.*beyond that/);
});

test('a round_rate may become a determine_rate that calls it', () => {
  const wrapper = `static int determine(struct clk_hw *hw, struct clk_rate_request *req)
{
	req->rate = bcm2835_pll_round_rate(hw, req->rate, &req->best_parent_rate);
	return 0;
}\n\n`;
  const run = onTinyBoard(
    CPRMAN,
    [/\.round_rate = bcm2835_pll_round_rate/, '.determine_rate = determine'],
    [/(?=static const struct clk_ops bcm2835_pll_clk_ops)/, wrapper],
  );
  expect([run.status, verdictsOf(run)]).toEqual([0, ['ran']]);
});

test('a row for one architecture is tried on a board of that architecture', () => {
  const edit = { after: '#ifdef CONFIG_RISCV\n\tDEF_MOD(', from: ', 0)', to: ', 7)' };
  const { status, boards } = diff(patchOf(LINUX, 'drivers/clk/renesas/r9a07g043-cpg.c', [edit]));
  expect([status, boards.map(({ path }) => path.split('/')[1])]).toEqual([1, ['riscv']]);
});

test('a shared devicetree is tried on a board that does not override the change', () => {
  const edit = { after: 'clk_osc:', from: '19200000', to: '19000000' };
  const { status, boards } = diff(patchOf(LINUX, 'arch/arm/boot/dts/broadcom/bcm283x.dtsi', [edit]));
  expect([status, boards.map(({ causes }) => causes[0]?.subject)]).toEqual([1, ['osc']]);
});

test('a devicetree that compiles to the same passes, with no boot', () => {
  const edits = [
    { after: '&osc {', from: 'clock-frequency', to: 'clock-frequency = <1>;\n};\n&osc {\n\tclock-frequency' },
  ];
  const run = diff(patchOf(LINUX, 'arch/riscv/boot/dts/thead/th1520-lichee-module-4a.dtsi', edits));
  expect([run.status, run.boards, verdictsOf(run)]).toEqual([0, [], ['same-devicetree']]);
});

test('a Makefile is not tried, but for its comments', () => {
  const patch = (to) => patchOf(LINUX, 'drivers/clk/bcm/Makefile', [{ after: '', from: '\n', to }]);
  expect(diff(patch('\n# A remark\n'))).toMatchObject({ status: 0, boards: [] });
  expect(diff(patch('\nccflags-y += -DX\n'), ['--board=tiny.dts'], { 'tiny.dts': TINY_BOARDS[AUX] })).toMatchObject({
    status: 2,
    not_run: [{ file: 'drivers/clk/bcm/Makefile', lines: ['+2'] }],
  });
});
