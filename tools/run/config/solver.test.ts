import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../../framework/input/input-error.ts';
import { scratch } from '../../testing/front-door.ts';
import { configure } from './index.ts';

/** `;` stands for a line break, and settings need no `CONFIG_`. */
function solve(kconfig, settings = '', others = {}) {
  const folder = scratch({ Kconfig: kconfig.replaceAll('; ', '\n'), '.kunitconfig': '', ...others });
  const additions = settings.split(' ').flatMap((setting) => (setting ? `CONFIG_${setting}` : []));
  const { values, warnings } = configure({ kunitconfigs: [folder], additions, allTests: false, buildDir: folder });
  const own = [...values].filter(([name]) => name.length === 1);
  return { values: own.map(([name, value]) => `${name}=${value}`).join(' '), warnings };
}

const A = 'config A; tristate "a"';

test.each([
  [
    'the first default that applies',
    `${A}; config B; tristate; default n if !A; default m; default y`,
    'A=y',
    'A=y B=m',
  ],
  ['a default held down by a dependency', `${A}; config B; tristate; depends on A; default y`, 'A=m', 'A=m B=m'],
  ['a bool under a module', `${A}; config B; bool "b"; depends on A`, 'A=m B=y', 'A=m B=y'],
  [
    'a select with a condition',
    `${A}; select B if C; select C; config B; bool; config C; tristate`,
    'A=m',
    'A=m B=y C=m',
  ],
  ['an imply', `${A}; imply B; config B; tristate "b"`, 'A=y', 'A=y B=y'],
  ['an imply that is declined', `${A}; imply B; config B; tristate "b"`, 'A=y B=n', 'A=y'],
  ['an imply that cannot be met', `${A}; imply B; config B; tristate "b"; depends on OF`, 'A=y', 'A=y'],
  ['precedence', `${A}; config B; def_bool !A && OF || A = y && !(OF || PM)`, 'A=y', 'A=y B=y'],
  [
    'comparisons',
    'config N; int "n"; config H; hex; default 0x10; config B; def_bool N < H && N >= 9',
    'N=9',
    'N=9 H=0x10 B=y',
  ],
  ['strings', `config S; string "s"; config B; def_bool S = 'a"#b'`, 'S="a\\"#b"', 'S=a"#b B=y'],
  ['a number with no value', 'config N; int; depends on OF; config B; def_bool N = 0', '', 'B=y'],
  ['a default brought into range', 'config N; int; range 4 8; default 2', '', 'N=4'],
  [
    'blocks',
    `${A}; menu "m"; depends on A; if !OF; config B; def_bool y; endif; endmenu; if OF; config C; def_bool y; endif`,
    'A=y',
    'A=y B=y',
  ],
  ['two entries for one option', 'config A; bool; depends on OF; config A; def_bool y', '', 'A=y'],
  [
    'help that looks like code',
    'config A; \tbool "a"; \thelp; \t  default n; ; \t    "open; \tdefault \\; y',
    '',
    'A=y',
  ],
])('%s', (_, kconfig, settings, values) => {
  expect(solve(kconfig, settings)).toEqual({ values, warnings: [] });
});

test('a sourced file takes on the blocks around it', () => {
  const files = { 'sub/Kconfig': 'config B\n\tdef_bool y\n' };
  const kconfig = `${A}; if A; source "sub/Kconfig"; endif`;
  expect([solve(kconfig, 'A=y', files).values, solve(kconfig, '', files).values]).toEqual(['A=y B=y', '']);
});

test('a select overrides a dependency, with a warning', () => {
  expect(solve(`${A}; select B; config B; bool; depends on OF`, 'A=y')).toEqual({
    values: 'A=y B=y',
    warnings: [expect.stringContaining('Kconfig:3: A selects B, which depends on OF (OF=n')],
  });
});

const chain = Array.from({ length: 2000 }, (_, n) => `config C${n}; def_bool C${n + 1}`).join('; ');

test.each([
  [
    `${A}; depends on OF_OVERLAY`,
    'A=y',
    'it depends on OF_OVERLAY (OF_OVERLAY=n, as it depends on OF (OF=n; set CONFIG_OF=y))',
  ],
  [`${A}; depends on COMON_CLK`, 'A=y', 'there is no option CONFIG_COMON_CLK; did you mean "CONFIG_COMMON_CLK"?'],
  [`${A}; config B; tristate "b"; depends on A`, 'A=m B=y', 'CONFIG_B=y cannot be satisfied: it depends on A (A=m)'],
  ['config A; bool', 'A=y', 'it has no prompt'],
  ['menu "m"; visible if OF; config A; bool "a"; endmenu', 'A=y', 'it can be set only if OF'],
  ['config N; int "n"; range 1 8', 'N=9', 'its range is 1 to 8'],
  ['config N; int "n"', 'N=many', 'the option takes a whole number'],
  [`${A}; depends on B; config B; def_bool A`, '', 'Kconfig:1: the value of A depends on itself: A -> B -> A'],
  [`${A}; defualt y`, '', 'Kconfig:3: "defualt" is no Kconfig keyword; did you mean "default"?'],
  [`${A}; depends on (OF`, '', 'Kconfig:3: expected ")", but the line ends'],
  [`${A}; bool`, '', 'Kconfig:3: A is already declared as tristate'],
  ['config A', '', 'Kconfig:1: A needs a type'],
  ['config A; bool "a', '', 'Kconfig:2: a string is not closed'],
  ['if OF; menu "m"; endif', '', 'Kconfig:3: "endif" closes no "if"'],
  ['if OF', '', 'Kconfig:1: this "if" has no "endif"'],
  ['source "Kconfig"', '', 'ends up sourcing itself'],
  ['source "gone"', '', 'Kconfig:1: there is no file "gone"'],
  ['config A; def_bool $(success,true)', '', 'Kconfig:2: Kconfig macros'],
])('%s is refused', (kconfig, settings, reason) => {
  expect(() => solve(kconfig, settings)).toThrow(reason);
});

test.each([
  ['line', `config A; bool ${'\\\nx'.repeat(100_000)}`, 'longer than the limit of 100000'],
  ['expression', `if ${'('.repeat(50_000)}`, 'nests deeper than the limit of 50'],
  ['block', 'if OF; '.repeat(100), 'blocks nest deeper than the limit of 50'],
  ['chain of dependencies', chain, 'dependencies run deeper than the limit of 1000'],
])('an endless %s meets a limit', (_, kconfig, reason) => {
  expect(() => solve(kconfig)).toThrow(reason);
});

test('any text gives a configuration or a located error', () => {
  const folder = scratch({ 'a.ts': '' });
  const soup = (words) => {
    const line = fc.array(fc.oneof({ weight: 12, arbitrary: fc.constantFrom(...words.split('|')) }, fc.string()), {
      maxLength: 2,
    });
    return fc
      .array(
        line.map((parts) => parts.join(' ')),
        { maxLength: 3 },
      )
      .map((lines) => lines.join('\n'));
  };
  const properties = soup(
    'depends on A|depends on !B|default B|default 0x|select A|imply B|range A -1|if A|endif|help|\\|&& m|< "a"|menu "m"|source "."',
  );
  const entry = (name) =>
    fc
      .tuple(fc.constantFrom('bool "a"', 'tristate', 'int "a"', 'hex "a"', 'string "a"'), properties)
      .map(([type, rest]) => `config ${name}\n${type}\n${rest}\n`);
  const files = fc.record({
    Kconfig: fc.tuple(entry('A'), entry('B')).map((entries) => entries.join('')),
    Kbuild: soup('obj-y +=|obj-$(CONFIG_A) += a.ts|./|a.ts|ifdef CONFIG_B|ifeq (a,|else|endif|\\'),
    '.kunitconfig': soup('CONFIG_A=y|CONFIG_B=m|CONFIG_A=-0|CONFIG_B="|CONFIG_B=ff|# CONFIG_A is not set'),
  });
  const outcomes = new Set();
  fc.assert(
    fc.property(files, (texts) => {
      for (const [name, text] of Object.entries(texts)) writeFileSync(join(folder, name), text);
      try {
        configure({ kunitconfigs: [folder], additions: [], allTests: false, buildDir: folder });
        outcomes.add('result');
      } catch (error) {
        if (!(error instanceof InputError && error.place?.file.startsWith(folder))) throw error;
        outcomes.add('error');
      }
    }),
    { seed: 1, numRuns: 600 },
  );
  expect(outcomes.size).toBe(2);
});
