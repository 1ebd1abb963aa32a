import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../../../framework/input/input-error.ts';
import { writeBlob } from '../../../../framework/of/blob/write-blob.ts';
import type { Devicetree } from '../../../../framework/of/tree.ts';
import { selfTest } from '../../agent/self-test.ts';
import { pathOfC, readC } from '../../build/c-source.ts';
import { readConfig } from '../../build/kernel-config.ts';
import type { BuiltKernel } from '../../build/spec.ts';
import type { Symbolizer } from '../../machine/symbolize.ts';
import type { BoardFile } from '../../tree/board-file.ts';
import { Cached } from '../../tree/cache.ts';
import { TreeView } from '../../tree/tree-view.ts';
import type { BoardSite } from '../site.ts';

const BOARD: BoardFile = { name: 'self-test', path: pathOfC('agent/c/self-test.dts') };

type Build = (
  board: BoardFile,
  view: TreeView,
  site: BoardSite,
) => Promise<{ image: string; symbols: Symbolizer; devicetree: Devicetree }>;

/** Throws unless the agent works in this base kernel. It is tried once for each build of that. */
export async function testAgent(base: BuiltKernel, view: TreeView, given: BoardSite, build: Build): Promise<void> {
  const agentFiles = given.flavour?.agentFiles ?? [];
  const sources = readdirSync(pathOfC('agent/c')).map((name) => readC(`agent/c/${name}`));
  const passed = new Cached<true>(given.buildDir, 'self-test', [base.identity, agentFiles, sources]);
  if (passed.find()) return;
  const site = { ...given, meter: undefined, flavour: { ...given.flavour, agentFiles: [...agentFiles, 'self-test'] } };
  const config = readConfig(join(base.objects, '.config'));

  async function faultsOn(side: TreeView): Promise<string[]> {
    const { image, symbols, devicetree } = await build(BOARD, side, site);
    const launch = { ...site, image, symbols, devicetree: writeBlob(devicetree), args: [] };
    return selfTest(launch, agentFiles.includes('failures'), (option) => config.get(`CONFIG_${option}`) === 'y');
  }

  // A patch may be what breaks the clock core, and that is for the tests to show.
  let faults = await faultsOn(view);
  if (faults.length > 0 && view.changes.size > 0) faults = await faultsOn(new TreeView(view.tree));
  if (faults.length > 0)
    throw new InputError(
      `no board can be trusted on this kernel, since the agent fails its self-test there\n${faults.join('\n')}\n` +
        'Either kunit-ts does not know this release of Linux yet, or the clock core in this tree is broken.',
      { file: view.tree },
    );
  passed.keep(true);
}
