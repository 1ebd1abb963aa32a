import { closeSync, openSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { against, type Bench, kunitPy, ratio, row } from '../bench.ts';
import { bareNode, inTurns, kunit, kunitWithPeak, median } from '../measure.ts';

/** A console log of passing suites, with time stamps and a kernel message now and then. */
function writeLog(file: string, megabytes: number): void {
  const stamped = (lines: string[]) => lines.map((line) => `[  123.456789] ${line}\n`).join('');
  const cases = Array.from({ length: 100 }, (_, n) => [
    ...(n % 10 === 0 ? ['clk_unregister: unregistering prepared clock: test_gate'] : []),
    `    ok ${n + 1} clk_range_test_set_range_${n}`,
  ]);
  const body = stamped(['    # module: clk_test', '    1..100', ...cases.flat()]);
  const count = Math.round((megabytes * 1e6) / (body.length + 110));
  const descriptor = openSync(file, 'w');
  writeSync(descriptor, stamped(['KTAP version 1', `1..${count}`]));
  for (let n = 1; n <= count; n++) {
    writeSync(
      descriptor,
      stamped(['    KTAP version 1', `    # Subtest: suite-${n}`]) + body + stamped([`ok ${n} suite-${n}`]),
    );
  }
  closeSync(descriptor);
}

export default async function parsing({ cwd, fewRounds, linux }: Bench): Promise<void> {
  const log = join(cwd, 'console.log');
  writeLog(log, 12);
  const parse = () => kunit(['parse', log], cwd);
  const [ours, theirs] = await inTurns(
    fewRounds,
    parse,
    linux ? () => kunitPy(linux.tree, ['parse', log], cwd) : bareNode,
  );
  const reached = linux ? `${ratio(theirs, ours)} as fast` : `${ratio(ours, theirs)} \`node -e 0\``;
  row('`kunit parse` on 12 MB, full output', 'at least 8x as fast as kunit.py', reached, against(ours, theirs));

  writeLog(log, 118);
  const runs = Array.from({ length: fewRounds }, () => kunitWithPeak(['parse', '--summary', log], cwd));
  const typical = (figure: 'megabytes' | 'ms') => Math.round(median(runs.map((run) => run[figure])));
  row('`kunit parse --summary` on 118 MB', 'under 150 MB', `${typical('megabytes')} MB`, `${typical('ms')} ms`);
}
