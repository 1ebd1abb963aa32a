import { basename, dirname, isAbsolute } from 'node:path';
import { readMakeLists } from '../../run/config/make-lists.ts';
import { ABSENT } from './stamps.ts';
import type { TreeView } from './tree-view.ts';

/** An object or folder that a Makefile adds to a list: `obj`, or a module's own. */
interface Listing {
  readonly list: string;
  readonly item: string;
  readonly options: readonly string[];
}

/** Such as `clk-common = dpll.o gate.o`, which several lists then share. */
function variablesIn(makefile: string): Map<string, string[]> {
  const assignments = makefile.replaceAll('\\\n', ' ').matchAll(/^([\w-]+)\s*:?=([^#\n]*)/gm);
  return new Map([...assignments].map(([, name, words = '']) => [`$(${name})`, words.match(/\S+/g) ?? []]));
}

function listingsIn(makefile: string, file: string): Listing[] {
  const variables = variablesIn(makefile);
  return readMakeLists(makefile, file).flatMap(({ list, switch: word = '', names, guards }) => {
    if (!/^(y|objs|\$\(CONFIG_\w+\))$/.test(word)) return [];
    const wanted = guards.filter(({ text, holds }) => holds && /^(else\s+)?if(eq|def)/.test(text));
    const options = [...wanted.map(({ text }) => text), word].join(' ').match(/CONFIG_\w+/g) ?? [];
    return names.flatMap((name) => variables.get(name) ?? name).map((item) => ({ list, item, options }));
  });
}

/** What the tree's Makefiles ask for before they build a file. */
export class Makefiles {
  readonly #view: TreeView;
  readonly #listings = new Map<string, Listing[]>();

  constructor(view: TreeView) {
    this.#view = view;
  }

  /** Undefined for a file that none of them builds. Where several lines would build it, the first counts. */
  optionsFor(file: string): string[] | undefined {
    // One from outside the tree is built because the user has named it.
    if (isAbsolute(file)) return [];
    const own = this.#optionsForItem(dirname(file), basename(file).replace(/\.c$/, '.o'));
    return own && [...own, ...this.#optionsForFolder(dirname(file))];
  }

  /** The module that the Makefile beside a file builds it into, and the options that it takes there. */
  moduleOf(file: string): { module: string; options: string[] } | undefined {
    const [folder, stem] = [dirname(file), basename(file, '.c')];
    const holderOf = (name: string): Listing | undefined =>
      this.#listingsOf(folder).find(({ list, item }) => item === `${name}.o` && list !== name);
    const own = holderOf(stem);
    if (!own || own.list === 'obj') return own && { module: stem, options: [...own.options] };
    const outer = holderOf(own.list);
    return outer && { module: own.list, options: [...outer.options, ...own.options] };
  }

  /** The C files that a folder's Makefile builds with only these options on. */
  filesBuiltWith(folder: string, options: readonly string[]): string[] {
    const isOn = ({ list, item, options: needed }: Listing): boolean =>
      list === 'obj' && item.endsWith('.o') && needed.every((option) => options.includes(option));
    return this.#listingsOf(folder)
      .filter(isOn)
      .map(({ item }) => `${folder}/${item.replace(/o$/, 'c')}`);
  }

  /** Sorts files as kbuild links them, which is the order in which their drivers probe. */
  inLinkOrder<T extends { readonly source: string }>(objects: readonly T[]): T[] {
    const keys = new Map(objects.map(({ source }) => [source, this.#placeOf(source.replace(/\.c$/, '.o'))]));
    return objects.toSorted((a, b) => ((keys.get(a.source) ?? '') < (keys.get(b.source) ?? '') ? -1 : 1));
  }

  #placeOf(path: string): string {
    if (path.split('/').length <= 2) return path;
    const [folder, name] = [dirname(path), basename(path)];
    const line = this.#listingsOf(folder).findIndex(({ item }) => item === name || item === `${name}/`);
    return `${this.#placeOf(folder)}/${String(line + 1).padStart(5, '0')} ${name}`;
  }

  #listingsOf(folder: string): Listing[] {
    const path = `${folder}/${this.#view.hash(`${folder}/Kbuild`) === ABSENT ? 'Makefile' : 'Kbuild'}`;
    this.#view.hash(path);
    const listings = this.#listings.get(folder) ?? listingsIn(this.#view.text(path), path);
    this.#listings.set(folder, listings);
    return listings;
  }

  #optionsForItem(folder: string, item: string): string[] | undefined {
    const listing = this.#listingsOf(folder).find((one) => one.item === item);
    if (!listing)
      return folder.includes('/') ? this.#optionsForItem(dirname(folder), `${basename(folder)}/${item}`) : undefined;
    const module = `${listing.list}.o`;
    const outer = listing.list === 'obj' || module === item ? [] : this.#optionsForItem(folder, module);
    return [...listing.options, ...(outer ?? [])];
  }

  #optionsForFolder(folder: string): string[] {
    if (folder.split('/').length <= 2) return [];
    const above = dirname(folder);
    return [...(this.#optionsForItem(above, `${basename(folder)}/`) ?? []), ...this.#optionsForFolder(above)];
  }
}
