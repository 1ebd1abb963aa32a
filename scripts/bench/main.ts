// npm run bench -- [WORKLOAD...] [--kernel TREE [--build_dir FOLDER]] [--against CHECKOUT] [--scenarios FOLDER] [--rounds N]
// Prints a Markdown table of medians, each as a ratio to something measured in turns with it.
// To add rows, add a file to workloads/ whose default export is a Workload.
import { mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { row, type Workload } from './bench.ts';

const { values: flags, positionals: chosen } = parseArgs({
  allowPositionals: true,
  options: {
    kernel: { type: 'string' },
    build_dir: { type: 'string' },
    against: { type: 'string' },
    scenarios: { type: 'string', default: fileURLToPath(new URL('../../suites/conformance', import.meta.url)) },
    rounds: { type: 'string', default: '21' },
  },
});
const workloads = readdirSync(new URL('workloads', import.meta.url)).map((file) => basename(file, '.ts'));
const unknown = chosen.find((name) => !workloads.includes(name));
if (unknown) {
  console.error(`There is no workload "${unknown}". Choose from: ${workloads.join(', ')}.`);
  process.exit(2);
}

const scratch = mkdtempSync(join(tmpdir(), 'kunit-bench-'));
const rounds = Number(flags.rounds);
const buildDir = resolve(flags.build_dir ?? join(scratch, 'linux-builds'));
const linux = flags.kernel === undefined ? undefined : { tree: resolve(flags.kernel), buildDir };
const checkout = flags.against === undefined ? undefined : resolve(flags.against);

try {
  if (linux) mkdirSync(buildDir, { recursive: true });
  console.log(`Node ${process.versions.node}, ${cpus().length} x ${cpus()[0]?.model}\n`);
  row('Work', 'Goal', 'Reached', 'Medians');
  row('---', '---', '---', '---');
  for (const name of chosen.length > 0 ? chosen : workloads) {
    const { default: workload }: { default: Workload } = await import(`./workloads/${name}.ts`);
    const cwd = mkdtempSync(join(scratch, `${name}-`));
    await workload({
      cwd,
      rounds,
      fewRounds: Math.min(rounds, 5),
      scenarios: resolve(flags.scenarios),
      linux,
      checkout,
    });
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
