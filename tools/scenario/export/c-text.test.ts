import fc from 'fast-check';
import { expect, test } from 'vitest';
import { braces, call, statement } from './c-layout.ts';
import { cComment, cString, Identifiers } from './c-text.ts';

const SEEDED = { seed: 6, numRuns: 500 };
const awkward = fc.oneof(
  fc.string({ unit: 'grapheme' }),
  fc.string({ unit: fc.constantFrom(...'*/?\\"%\n\t\0 a7\u202e'), size: 'large' }),
);

test('a C string holds printable ASCII, no trigraph, and the same bytes', () => {
  fc.assert(
    fc.property(awkward, (text) => {
      const literal = cString(text);
      expect(literal).toMatch(/^"(?:[ !#-[\]-~]|\\["\\?]|\\[0-7]{3})*"$/);
      expect(literal).not.toContain('??');
      const bytes = literal
        .slice(1, -1)
        .replace(/\\([0-7]{3}|.)/g, (_, code) => (code.length === 3 ? String.fromCharCode(`0o${code}`) : code));
      expect(Buffer.from(bytes, 'latin1')).toEqual(Buffer.from(text));
    }),
    SEEDED,
  );
});

test('a comment ends only at its end, and has no line that continues or is too long', () => {
  fc.assert(
    fc.property(fc.array(awkward, { minLength: 1, maxLength: 3 }), (paragraphs) => {
      const lines = cComment(paragraphs);
      expect(lines.join('\n').slice(2, -2)).not.toMatch(/\*\/|\/\*|\?\?|\\$/m);
      for (const line of lines) expect([...line].length).toBeLessThanOrEqual(100);
    }),
    SEEDED,
  );
});

test('names become distinct identifiers', () => {
  fc.assert(
    fc.property(fc.array(awkward), (names) => {
      const identifiers = new Identifiers(24, (identifier) => identifier === 'a_hw');
      const made = names.map((name) => identifiers.claim('', name, '_hw'));
      for (const identifier of made) expect(identifier).toMatch(/^[a-z][a-z0-9_]*_hw$/);
      expect(new Set([...made, 'a_hw']).size).toBe(names.length + 1);
    }),
    SEEDED,
  );
});

test('a long name keeps its last words', () => {
  expect(new Identifiers(24).claim('', 'gcc_usb30_prim_mock_utmi_postdiv_clk_src', '_hw')).toBe(
    'utmi_postdiv_clk_src_hw',
  );
});

test('a list of long strings has one on each line, which checkpatch.pl lets run over', () => {
  const [first, second] = ['a', 'b'].map((letter) => cString(letter.repeat(90)));
  expect(statement(braces([first, second]))).toEqual(['\t{', `\t\t${first},`, `\t\t${second},`, '\t};']);
});

test('a long statement breaks between arguments, aligned with its bracket', () => {
  const parents = braces(['a', 'b', 'c', 'd'].map((letter) => cString(letter.repeat(20))));
  expect(statement(call('some_function', 'test', parents, '1'))).toEqual([
    '\tsome_function(test,',
    '\t\t      { "aaaaaaaaaaaaaaaaaaaa", "bbbbbbbbbbbbbbbbbbbb",',
    '\t\t\t"cccccccccccccccccccc", "dddddddddddddddddddd" },',
    '\t\t      1);',
  ]);
});
