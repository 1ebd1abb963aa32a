import { readFileSync } from 'node:fs';
import { subset } from 'semver';
import { expect, test } from 'vitest';

const read = (name) => JSON.parse(readFileSync(new URL(`../${name}`, import.meta.url), 'utf8'));

test('every Node that the package accepts is one that its dependencies accept', () => {
  const ours = read('package.json').engines.node;
  const demands = Object.entries(read('package-lock.json').packages).filter(
    ([, { dev, engines }]) => !dev && engines?.node,
  );
  expect(demands.length).toBeGreaterThan(10);
  expect(demands.filter(([, { engines }]) => !subset(ours, engines.node)).map(([path]) => path)).toEqual([]);
});
