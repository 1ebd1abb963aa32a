import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { Cached } from './cache.ts';

import { type Firmware, SCMI_COMPATIBLES } from './firmware.ts';
import { SCAN_VERSION, type SourceFacts, scanSource, stringsFor, withCompatiblesSpelt } from './scan-source.ts';
import { TreeView } from './tree-view.ts';

/** Where clock drivers live, the helpers that they call, and the drivers that make devices for them. */
const FOLDERS = ['drivers/clk', 'drivers/soc', 'drivers/reset', 'drivers/mailbox', 'drivers/mfd'];

/** The framework drives these. A vendor's file that names them only looks for such nodes. */
const FIXED = /^fixed-(factor-)?clock$/;

const SOURCE = /^[^.].*(?<![-_]test|\.mod)\.c$/;

type Stored = Record<string, readonly [stamp: string, facts: SourceFacts]>;

function sourcesBelow(tree: string, folder: string): string[] {
  if (!existsSync(join(tree, folder))) return [];
  return readdirSync(join(tree, folder), { withFileTypes: true }).flatMap((item) => {
    const path = `${folder}/${item.name}`;
    if (item.isDirectory()) return sourcesBelow(tree, path);
    return SOURCE.test(item.name) ? [path] : [];
  });
}

const scanFile = (path: string, view: TreeView): SourceFacts =>
  scanSource(withCompatiblesSpelt(view.text(path), (header) => view.text(header)));

/** Scans only the files that have changed since it last did. */
function factsOnDisk(tree: string, buildDir: string): Stored {
  const cached = new Cached<Stored>(buildDir, 'index', [tree, SCAN_VERSION]);
  const stored = cached.find() ?? {};
  const [fresh, plain]: [Stored, TreeView] = [{}, new TreeView(tree)];
  for (const path of FOLDERS.flatMap((top) => sourcesBelow(tree, top)).sort()) {
    const seen = statSync(join(tree, path), { throwIfNoEntry: false });
    const stamp = `${seen?.size} ${seen?.ctimeMs}`;
    const known = stored[path];
    if (seen) fresh[path] = known?.[0] === stamp ? known : [stamp, scanFile(path, plain)];
  }
  const paths = Object.keys(fresh);
  if (paths.length !== Object.keys(stored).length || paths.some((path) => fresh[path] !== stored[path]))
    cached.keep(fresh);
  return fresh;
}

export interface DriverMatch {
  readonly file: string;
  /** The options without which the file does not match. */
  readonly options: readonly string[];
  readonly talksTo: string | undefined;
}

/** Which of a tree's files match a `compatible`, and which define a symbol. */
export class SourceIndex {
  readonly #view: TreeView;
  readonly #facts = new Map<string, SourceFacts>();
  readonly #drivers = new Map<string, DriverMatch[]>();
  readonly #boundByName: string[];
  readonly #scanned = new Set<string>();

  /** `more` are files from elsewhere to count as drivers. One from outside the tree takes the place of the tree's own. */
  constructor(view: TreeView, buildDir: string, more: readonly string[] = []) {
    this.#view = view;
    for (const [path, [, facts]] of Object.entries(factsOnDisk(view.tree, buildDir))) this.#facts.set(path, facts);
    const changed = [...view.changes.keys()].filter((path) => FOLDERS.some((top) => path.startsWith(`${top}/`)));
    for (const path of [...changed, ...more]) if (path.endsWith('.c')) this.#facts.set(path, scanFile(path, view));
    for (const [file, { matches, talksTo }] of this.#facts)
      for (const [compatible, ...options] of matches)
        if (!FIXED.test(compatible) || dirname(file) === 'drivers/clk')
          this.#drivers.set(compatible, [...this.driversFor(compatible), { file, options, talksTo }]);
    this.#boundByName = [...this.#facts].flatMap(([file, { devices }]) =>
      devices.length > 0 && /^drivers\/clk\/.*\//.test(file) ? file : [],
    );
  }

  driversFor(compatible: string): readonly DriverMatch[] {
    const all = this.#drivers.get(compatible) ?? [];
    const outside = all.filter(({ file }) => isAbsolute(file));
    return outside.length > 0 ? outside : all;
  }

  /** For a chip on I2C or SPI. */
  driversByIdFor(compatible: string): DriverMatch[] {
    const id = compatible.replace(/^[^,]*,/, '');
    return [...this.#facts].flatMap(([file, { ids, talksTo }]) =>
      ids.includes(id) ? [{ file, options: [], talksTo }] : [],
    );
  }

  /** The clock drivers for the devices that `parent` makes when it starts on a node with this `compatible`. */
  driversBelow(parent: string, compatible: string): DriverMatch[] {
    const names = new Set(
      [parent, ...this.#coresOf(parent)].flatMap((file) => {
        this.#view.hash(file);
        return stringsFor(this.#view.text(file), compatible);
      }),
    );
    return [...this.#facts]
      .filter(([file, { devices }]) => file.startsWith('drivers/clk/') && devices.some((name) => names.has(name)))
      .map(([file, { talksTo }]) => ({ file, options: [], talksTo }));
  }

  /** The files beside `file` whose drivers wait for a device that it makes. */
  driversBeside(file: string): string[] {
    return this.#boundByName.filter(
      (other) =>
        dirname(other) === dirname(file) &&
        this.#facts.get(other)?.devices.some((name) => this.#view.text(file).includes(`.name = "${name}"`)),
    );
  }

  /** A chip that comes for several buses has a small driver for each, which calls a file beside it for all the rest. */
  #coresOf(parent: string): string[] {
    if (!/I2C|SPI/.test(this.#facts.get(parent)?.talksTo ?? '')) return [];
    const family = parent.replace(/[^-/]*$/, '');
    if (!family.endsWith('-')) return [];
    const called = new Set(this.#view.text(parent).match(/\w+(?=\()/g));
    return [...this.#facts]
      .filter(([file, { defines }]) => file.startsWith(family) && defines.some((name) => called.has(name)))
      .flatMap(([file]) => (file === parent ? [] : file));
  }

  firmwareOf(file: string): Firmware | undefined {
    return this.#facts.get(file)?.firmware;
  }

  /** They match no `compatible`. */
  scmiDrivers(): DriverMatch[] {
    const files = [...this.#facts.keys()].filter(
      (file) => /^(drivers\/clk)?\//.test(file) && this.firmwareOf(file) === 'scmi',
    );
    return files.slice(-1).map((file) => ({ file, options: [], talksTo: 'firmware' }));
  }

  /** For a driver that matches none itself: those of the firmware, or of the chips on a bus, whose part it drives. */
  compatiblesAbove(file: string): string[] {
    if (this.firmwareOf(file) === 'scmi') return SCMI_COMPATIBLES;
    const devices = this.#facts.get(file)?.devices ?? [];
    if (devices.length === 0) return [];
    const parents = this.filesIn('drivers/mfd').filter((one) => /I2C|SPI/.test(this.#facts.get(one)?.talksTo ?? ''));
    const namesDevice = (one: string): boolean => devices.some((name) => this.#view.text(one).includes(`"${name}"`));
    return parents
      .filter((parent) => [parent, ...this.#coresOf(parent)].some(namesDevice))
      .flatMap((parent) =>
        this.compatiblesOf(parent).filter((one) => this.driversBelow(parent, one).some((below) => below.file === file)),
      );
  }

  compatiblesOf(file: string): string[] {
    return this.#facts.get(file)?.matches.map(([compatible]) => compatible) ?? [];
  }

  /** The nearest to `neighbour` come first. */
  definersOf(symbol: string, neighbour: string): string[] {
    if (!FOLDERS.some((top) => neighbour.startsWith(`${top}/`))) {
      this.#scanHelpersIn(dirname(neighbour));
      // Its subsystem's core, such as drivers/phy/phy-core.c.
      if (!isAbsolute(neighbour)) this.#scanHelpersIn(neighbour.split('/').slice(0, -1).slice(0, 2).join('/'));
    }
    const files = [...this.#facts].filter(([, { defines }]) => defines.includes(symbol)).map(([file]) => file);
    const distance = (file: string): number => (dirname(file) === dirname(neighbour) ? 0 : 1);
    return files.sort((a, b) => distance(a) - distance(b));
  }

  /** A driver from elsewhere may call what the files beside it define. None of them counts as a driver. */
  #scanHelpersIn(folder: string): void {
    if (this.#scanned.has(folder)) return;
    this.#scanned.add(folder);
    const onDisk = existsSync(resolve(this.#view.tree, folder)) ? readdirSync(resolve(this.#view.tree, folder)) : [];
    const added = [...this.#view.changes.keys()].filter((path) => dirname(path) === folder);
    for (const path of [...onDisk.sort().map((name) => `${folder}/${name}`), ...added])
      if (SOURCE.test(basename(path)) && !this.#facts.has(path))
        this.#facts.set(path, { ...scanSource(this.#view.text(path)), matches: [], devices: [] });
  }

  filesIn(folder: string): string[] {
    return [...this.#facts.keys()].filter((file) => file.startsWith(`${folder}/`));
  }
}
