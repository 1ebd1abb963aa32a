import fc from 'fast-check';
import { expect, test } from 'vitest';
import { boardScenarios, scenarios } from '../fixtures/arbitrary.ts';
import { CLOCK_TYPES } from './clock-types.ts';
import { parseScenario } from './parse.ts';
import { printScenario } from './print.ts';
import { verbsFor } from './steps.ts';

const meaning = (tree) =>
  JSON.parse(JSON.stringify(tree, (key, value) => (key === 'line' || key === 'spelling' ? undefined : value)));

test.each([
  ['without a board', scenarios, [...verbsFor(false), ...Object.keys(CLOCK_TYPES)]],
  ['on a board', boardScenarios, verbsFor(true)],
])('a printed tree %s parses to the same tree, and prints the same again', (_, trees, kinds) => {
  const seen = new Set();
  const property = fc.property(trees, fc.boolean(), (tree, plain) => {
    const text = printScenario(tree, { plain });
    const parsed = parseScenario('f.clk', text);
    expect(meaning(parsed)).toEqual(meaning(tree));
    expect(printScenario(parsed, { plain })).toBe(text);
    for (const step of tree.cases.flatMap(({ steps }) => steps)) seen.add(step.type ?? step.verb);
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
  expect(seen).toEqual(new Set(kinds));
});

test('comments stay where they were', () => {
  const text = `# About the file.

# About a.
case a xfail it is broken # since 3.4
  # Above a step.
  clock osc pll # Beside it.
    # Above a check.
    expect osc rate=24MHz # Beside that.
  # At the end of a.

# About b.
case b
  # All there is.

# The end.
`;
  expect(printScenario(parseScenario('f.clk', text))).toBe(text);
});
