// Prints seeded random scenario cases with no checks, for holding the model against a real kernel. The trees are the
// fuzzer's, made stranger than any sane driver's, and the calls need not be correct use. See docs/fidelity.md.
import { parseArgs } from 'node:util';
import { printScenario } from '../tools/scenario/language/print.ts';
import { Dice } from './fresh-cases/dice.ts';
import { randomSteps } from './fresh-cases/steps.ts';

function usage(): never {
  console.error('usage: fresh-cases.ts [--seed N] [--count N] [--devices]');
  process.exit(2);
}

function readOptions() {
  try {
    const { seed, count, devices } = parseArgs({
      options: {
        seed: { type: 'string', default: '1' },
        count: { type: 'string', default: '100' },
        devices: { type: 'boolean', default: false },
      },
    }).values;
    return /^\d+$/.test(seed) && /^\d+$/.test(count) ? { seed, count: Number(count), devices } : usage();
  } catch {
    return usage();
  }
}

const { seed, count, devices } = readOptions();
const cases = Array.from({ length: count }, (_, index) => {
  const name = `${devices ? 'devices' : 'fresh'}_${seed}_${index + 1}`;
  return { name, steps: randomSteps(new Dice(name), devices) };
});
process.stdout.write(printScenario({ cases }));
