import {
  type Dirent,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  symlinkSync,
  unlinkSync,
} from 'node:fs';
import { join } from 'node:path';
import { fileError } from '../../io/system-error.ts';
import { writeWhole } from '../../io/write-file.ts';
import type { Folders } from '../tree/folders.ts';

/**
 * The kernel is built from a mirror of the user's tree: a folder of links into it, with a few files of our own.
 * That is how a test joins the build, and how an in-tree build is hidden, with nothing written to the tree.
 */
type Entry =
  | { readonly kind: 'link'; readonly target: string }
  | { readonly kind: 'file'; readonly content: Buffer }
  | { readonly kind: 'folder'; readonly entries: ReadonlyMap<string, Entry> };

/** Files of our own, by their path in the tree. Null takes the tree's file away. */
export type Overlay = ReadonlyMap<string, Buffer | null>;

/** Kbuild refuses an out-of-tree build beside the first three; git must not be run on the tree; kunit.py builds in the last. */
const ALWAYS_HIDDEN = /^(\.config|include\/config|(arch\/[^/]+\/)?include\/generated|\.git|\.kunit)$/;
const SIGNS_OF_A_BUILD = ['.config', 'include/config', 'include/generated', 'arch/um/include/generated'];

/** Kbuild notes the command that made `x` in `.x.cmd`. The few products with no such note are named in `.gitignore`. */
function buildProducts(folder: string, items: readonly Dirent[]): Set<string> {
  const products = new Set<string>();
  for (const { name } of items) {
    const [, made] = /^\.(.+)\.cmd$/.exec(name) ?? [];
    if (made) products.add(name).add(made);
    if (name !== '.gitignore') continue;
    for (const line of readFileSync(join(folder, name), 'utf8').split('\n')) products.add(line.replace(/^\//, ''));
  }
  return products;
}

function plan(tree: string, overlay: Overlay, buildDir: string): Entry {
  const built = SIGNS_OF_A_BUILD.some((path) => existsSync(join(tree, path)));
  const overlaid = [...overlay.keys()];

  /** Below a replaced source file no folder may be a link, since `#include "../x.h"` would lead back into the tree. */
  function planFolder(folder: string, isBelowReplaced = false): Entry {
    const link: Entry = { kind: 'link', target: join(tree, folder) };
    const prefix = folder && `${folder}/`;
    const ours = overlaid.filter((path) => path.startsWith(prefix)).map((path) => path.slice(prefix.length));
    if (folder && ours.length === 0 && !built && !isBelowReplaced) return link;

    const found = existsSync(link.target) ? readdirSync(link.target, { withFileTypes: true }) : [];
    const products = buildProducts(link.target, found);
    const isReplaced = ({ name }: Dirent): boolean => /\.[ch]$/.test(name) && overlay.has(prefix + name);
    const isOpen = isBelowReplaced || found.some(isReplaced);
    const entries = new Map<string, Entry>();
    for (const item of found) {
      const path = prefix + item.name;
      if (ALWAYS_HIDDEN.test(path) || join(tree, path) === buildDir) continue;
      if (item.isFile() && products.has(item.name)) continue;
      entries.set(
        item.name,
        item.isDirectory() ? planFolder(path, isOpen) : { kind: 'link', target: join(tree, path) },
      );
    }
    for (const name of new Set(ours.map((path) => path.replace(/\/.*/, '')))) {
      const content = overlay.get(prefix + name);
      if (content === null) entries.delete(name);
      else entries.set(name, content ? { kind: 'file', content } : planFolder(prefix + name, isOpen));
    }
    const untouched = entries.size === found.length && [...entries.values()].every(({ kind }) => kind === 'link');
    // Kbuild resolves links in the path of the top folder, and would then work in the tree itself.
    return untouched && folder && !isOpen ? link : { kind: 'folder', entries };
  }
  return planFolder('');
}

function matches(entry: Entry, item: Dirent, path: string): boolean {
  if (entry.kind === 'link') return item.isSymbolicLink() && readlinkSync(path) === entry.target;
  if (entry.kind === 'file') return item.isFile() && readFileSync(path).equals(entry.content);
  return item.isDirectory();
}

/** Touches only what differs, so that make rebuilds only that. A link is removed, never written through. */
function apply(entry: Entry, path: string, inPlace: boolean): void {
  if (entry.kind !== 'folder') {
    if (inPlace) return;
    if (entry.kind === 'link') symlinkSync(entry.target, path);
    else writeWhole(path, entry.content);
    return;
  }
  mkdirSync(path, { recursive: true });
  const kept = new Set<string>();
  for (const item of readdirSync(path, { withFileTypes: true })) {
    const wanted = entry.entries.get(item.name);
    if (wanted && matches(wanted, item, join(path, item.name))) kept.add(item.name);
    else if (item.isDirectory()) rmSync(join(path, item.name), { recursive: true });
    else unlinkSync(join(path, item.name));
  }
  for (const [name, child] of entry.entries) apply(child, join(path, name), kept.has(name));
}

export function updateMirror({ tree, buildDir }: Folders, mirror: string, overlay: Overlay): void {
  apply(plan(tree, overlay, buildDir), mirror, false);
}

/** For an overlay: one of the tree's files, with more at its end. */
export function extended(tree: string, path: string, more: string): [path: string, content: Buffer] {
  try {
    return [path, Buffer.concat([readFileSync(join(tree, path)), Buffer.from(`\n${more}`)])];
  } catch (error) {
    throw fileError(error, 'read', join(tree, path));
  }
}

/** The same overlay with a folder at the top of the tree, which builds these C files into the kernel. */
export function withCode(overlay: Overlay, tree: string, folder: string, files: Record<string, string>): Overlay {
  const objects = Object.keys(files).flatMap((name) => (name.endsWith('.c') ? name.replace(/c$/, 'o') : []));
  const all = Object.entries({ ...files, Makefile: `obj-y += ${objects.join(' ')}\n` });
  return new Map([
    ...appended(overlay, tree, 'Kbuild', `obj-y += ${folder}/\n`),
    ...all.map(([name, text]): [string, Buffer] => [`${folder}/${name}`, Buffer.from(text)]),
  ]);
}

/** The same overlay with more at the end of a file, which is its own if it has one and otherwise the tree's. */
export function appended(overlay: Overlay, tree: string, path: string, more: string): Overlay {
  const own = overlay.get(path);
  return new Map([
    ...overlay,
    own ? [path, Buffer.concat([own, Buffer.from(`\n${more}`)])] : extended(tree, path, more),
  ]);
}
