import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compileGlob, compileTestGlob } from './glob.ts';

const AS_REGEX = {
  a: 'a',
  b: 'b',
  '.': '\\.',
  '*': '.*',
  '?': '.',
  '[ab]': '[ab]',
  '[!a]': '[^a]',
  '[a-c]': '[a-c]',
  '\\*': '\\*',
};

test('agrees with the regular expression that it stands for', () => {
  const tokens = fc.array(fc.constantFrom(...Object.keys(AS_REGEX)), { maxLength: 6 });
  const names = fc.string({ unit: fc.constantFrom('a', 'b', 'c', '.', '*'), maxLength: 6 });
  fc.assert(
    fc.property(tokens, names, (glob, name) => {
      expect(compileGlob(glob.join(''))(name)).toBe(
        new RegExp(`^${glob.map((token) => AS_REGEX[token]).join('')}$`).test(name),
      );
    }),
    { seed: 1, numRuns: 5000 },
  );
});

test('finds the divider between a suite and a case that hold dots', () => {
  const matching = ['6.12-board', '6.12-*.a.b', '*.a.*', '*.b', 'a.b'].filter((glob) =>
    compileTestGlob(glob)('6.12-board', 'a.b'),
  );
  expect(matching).toEqual(['6.12-board', '6.12-*.a.b', '*.a.*']);
});
