import fc from 'fast-check';
import { expect, test } from 'vitest';
import { diffLines } from './diff.ts';

test('both sides can be read back from a diff', () => {
  const lines = fc.array(fc.constantFrom('a', 'b', 'c'));
  const without = (mark, diff) => diff.filter((line) => line[0] !== mark).map((line) => line.slice(2));
  fc.assert(
    fc.property(lines, lines, (left, right) => {
      const diff = diffLines(left, right);
      expect([without('+', diff), without('-', diff)]).toEqual([left, right]);
    }),
    { seed: 1 },
  );
});
