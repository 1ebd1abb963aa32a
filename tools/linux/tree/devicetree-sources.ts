import { basename } from 'node:path';
import { architecturesOf, devicetreeSources } from './board-file.ts';
import type { TreeView } from './tree-view.ts';

/** The devicetree sources, and which includes which. */
export class DevicetreeSources {
  readonly #texts = new Map<string, string>();
  readonly #includers = new Map<string, string[]>();

  /** `changed` may name sources that are not on disk. */
  constructor(view: TreeView, changed: readonly string[] = [...view.changes.keys()]) {
    const onDisk = architecturesOf(view.tree).flatMap((one) => devicetreeSources(view.tree, one));
    for (const path of [...onDisk, ...changed.filter((one) => /\.dts[io]?$/.test(one))])
      this.#texts.set(path, view.text(path));
    for (const [path, text] of this.#texts)
      for (const [, name = ''] of text.matchAll(/^[ \t]*(?:#[ \t]*include|\/include\/)\s*["<](?:[^">]*\/)?([^">]+)/gm))
        this.#includers.set(name, [...(this.#includers.get(name) ?? []), path]);
  }

  holding(text: string): string[] {
    return [...this.#texts].flatMap(([path, source]) => (source.includes(text) ? [path] : []));
  }

  textOf(path: string): string {
    return this.#texts.get(path) ?? '';
  }

  /** The files themselves, and all that include them, the nearest first. */
  including(paths: readonly string[]): string[] {
    const reached = new Set(paths);
    for (const path of reached) for (const above of this.#includers.get(basename(path)) ?? []) reached.add(above);
    return [...reached];
  }

  boardsWith(paths: readonly string[]): string[] {
    return this.including(paths).filter((path) => path.endsWith('.dts'));
  }
}
