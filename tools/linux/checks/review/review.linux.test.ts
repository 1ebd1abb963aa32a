import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createTwoFilesPatch } from 'diff';
import { describe, expect, test } from 'vitest';
import { scratch } from '../../../testing/front-door.ts';
import { kunitOnLinux, LINUX } from '../../../testing/linux.ts';

const MMIO = 'drivers/clk/clk-fixed-mmio.c';
const [WIDGET, MAKEFILE] = ['drivers/clk/clk-widget.c', 'drivers/clk/Makefile'];
const FAULTY = readFileSync(new URL('../../board/made-up/fixtures/clk-widget.c', import.meta.url), 'utf8');
const SOUND = FAULTY.replace('shift, 1, 0', 'shift, 2, 0');

/** Each patch is its message, and by each file's path what it makes of the text. */
function mailsOf(...patches) {
  const texts = new Map();
  const textOf = (file) => texts.get(file) ?? (/widget/.test(file) ? '' : readFileSync(join(LINUX, file), 'utf8'));
  return patches.map(([message, edits], at) => {
    const diffs = Object.entries(edits).map(([file, edit]) => {
      const old = textOf(file);
      texts.set(file, edit(old));
      return createTwoFilesPatch(old ? `a/${file}` : '/dev/null', `b/${file}`, old, texts.get(file));
    });
    const subject = `[PATCH ${at + 1}/${patches.length}] clk: Step ${at + 1}`;
    return `From 0 Mon Sep 17 00:00:00 2001\nFrom: <t@example.org>\nSubject: ${subject}\n\n${message}\n---\n${diffs.join('')}\n`;
  });
}

function review(patches, ...flags) {
  const cwd = scratch({ 'series.mbox': mailsOf(...patches).join('') });
  const ran = kunitOnLinux(['review', 'series.mbox', ...flags], { cwd });
  expect(ran.stdout.split('\n').filter((line) => line.length > 72)).toEqual([]);
  return { ...ran, cwd, text: ran.stdout.replace(/\s+/g, ' ') };
}

const replacing = (from, to) => ({ [MMIO]: (text) => text.replace(from, to) });
const FASTER = replacing('readl(base)', 'readl(base) + 5');

describe('a new driver with no board', () => {
  const listed = { [MAKEFILE]: (text) => `${text}obj-$(CONFIG_COMMON_CLK) += clk-widget.o\n` };

  test('passes in a few lines if it is sound', () => {
    const { status, stdout, text } = review([['', { [WIDGET]: () => SOUND, ...listed }]]);
    expect(text).toMatch(/New driver \S+clk-widget\.c: \d+ checks .* No findings\./);
    expect(stdout.split('\n').length).toBeLessThan(10);
    expect(status).toBe(0);
  });

  test('must be in a Makefile', () => {
    const { status, text } = review([['', { [WIDGET]: () => SOUND }]]);
    expect(text).toContain(`${WIDGET}:1: no Makefile builds it`);
    expect(status).toBe(1);
  });

  test('is held to the laws and to its binding, though a later patch lists it', () => {
    const binding = { 'Documentation/devicetree/bindings/clock/widget.yaml': () => 'const: widget,w2-clocks\n' };
    const { status, text } = review([
      ['', { [WIDGET]: () => FAULTY, ...binding }],
      ['', listed],
    ]);
    expect(text).toContain(`${WIDGET}:42: it matches widget,w1-clocks, and none of the compatibles of`);
    expect(text).toContain(`${WIDGET}:35: input_reads_back fails: widget_mux is set to input 2`);
    expect(text).toContain(`$ kunit run ${WIDGET} '*.input_reads_back'`);
    expect(status).toBe(1);
  });
});

test('a patch that builds only with the next is a finding', () => {
  const { status, text } = review([
    ['', replacing('readl(base)', 'readl(base + OFFSET)')],
    ['', replacing('\n#include', '\n#define OFFSET 0\n#include')],
  ]);
  expect(text).toMatch(/^1\/2 clk: Step 1 \S+mmio\.c:\d+: it does not build by itself: .OFFSET. undeclared/);
  expect(text).toContain('1 finding, in 1/2.');
  expect(status).toBe(1);
});

test('a change is a finding only where the message denies it', () => {
  const { status, text, cwd } = review(
    [
      ['No functional change.', replacing('\n#include', '\n/* A comment. */\n#include')],
      ['Run faster.', FASTER],
      ['No functional\nchange intended.', replacing('+ 5', '+ 6')],
    ],
    '--junit=out.xml',
  );
  expect(text).toMatch(/2\/3 clk: Step 2 Changes .* 3\/3 clk: Step 3 \S+:\d+: the message says that nothing changes/);
  expect(text).toContain('1 finding, in 3/3.');
  expect(readFileSync(join(cwd, 'out.xml'), 'utf8').match(/<failure/g)).toHaveLength(1);
  expect(status).toBe(1);
});

test('a patch that stops its driver is a finding', () => {
  const { status, text } = review([['', replacing('if (!base)', 'if (base)')]]);
  expect(text).toContain('probes fails');
  expect(status).toBe(1);
});

test.each([
  [
    'include/dt-bindings/clock/bcm2835-aux.h',
    ['#define BCM2835_AUX_CLOCK_COUNT', '#define BCM2835_AUX_CLOCK_PWM 3\n$&'],
    'BCM2835_AUX_CLOCK_PWM is <3>, for which',
  ],
  ['arch/arm/boot/dts/broadcom/bcm283x.dtsi', ['BCM2835_AUX_CLOCK_SPI2', '999'], 'aux_spi2 -> no such clock'],
])('%s may not name a clock that no driver gives, though no enabled node uses it', (file, [from, to], finding) => {
  const { status, text } = review([['', { [file]: (text) => text.replace(from, to) }]]);
  expect([status, text]).toEqual([1, expect.stringContaining(finding)]);
});

test('b4 gets a warning for a line that did not run, from a mail on standard input', () => {
  const [input] = mailsOf(['', replacing('readl(base);', 'readl(base);\n#ifdef CONFIG_NONE\nfreq++;\n#endif')]);
  const { status, stdout } = kunitOnLinux(['review', '-', '--json'], { cwd: scratch(), input });
  expect(JSON.parse(stdout)).toEqual([
    {
      tool: 'kunit-ts',
      status: 'warn',
      summary: 'No findings. Not all of 1/1 could be judged.',
      details: expect.stringContaining(`Not tried: ${MMIO}`),
    },
  ]);
  expect(status).toBe(2);
});
