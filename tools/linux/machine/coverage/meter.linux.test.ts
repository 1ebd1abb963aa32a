import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { kunit, scratch } from '../../../testing/front-door.ts';
import { kunitOnLinux, LINUX } from '../../../testing/linux.ts';
import { patchOf } from '../../../testing/patch-of.ts';
import { AUX, TINY_BOARDS } from '../../../testing/tiny-boards.ts';

const SLIP = { after: 'bcm2835_aux_clk_probe(', from: 'if (', to: 'if (!pdev->name)\n\t\treturn 4711;\n\tif (' };

const project = () =>
  scratch({
    'tiny.dts': TINY_BOARDS[AUX],
    'a.clk': 'board tiny.dts\ncase uart\n  clk_prepare_enable aux_uart => 0\ncase spi\n  op aux_spi1 enable => 0\n',
    'slip.patch': patchOf(LINUX, AUX, [SLIP]),
  });

test('a patched file is reported as it was built, and so is the share of its clocks, also after a merge', () => {
  const cwd = project();
  const shard = (index, ...flags) =>
    kunitOnLinux(['run', 'a.clk', `--shard=${index}/2`, `--coverage_dir=shards/${index}`, ...flags], { cwd });
  expect(shard(1, '--patch=slip.patch').stdout).toContain(`Clocks exercised: 33.33% (1 of 3) in ${AUX}`);
  shard(2, '--patch=slip.patch');
  expect(kunit(['coverage', 'shards', '--coverage_dir=all'], { cwd }).stdout).toContain('66.66% (2 of 3)');
  const page = readFileSync(join(cwd, 'all/html/clk-bcm2835-aux.c.html'), 'utf8');
  expect(page).toContain('return 4711;');
  shard(2);
  expect(kunit(['coverage', 'shards', '--coverage_dir=all'], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('different patches'),
  });
});

test('a file that was named and not measured is told of, and fails a gate', () => {
  const cwd = project();
  const flags = [`--coverage_include=${AUX}`, '--coverage_include=drivers/clk/qcom', '--coverage_dir=out'];
  const run = (...more) => kunitOnLinux(['run', 'a.clk', ...flags, ...more], { cwd });
  const stderr = expect.stringContaining('"drivers/clk/qcom" was not measured');
  expect([run(), run('--coverage_min=1')]).toMatchObject([
    { status: 0, stderr },
    { status: 1, stderr },
  ]);
});
