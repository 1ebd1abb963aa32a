/**
 * Compiles single C files for a kernel that is built already, as kbuild would have. An object is kept with the
 * contents of all that went into it, so both sides of a patch, and every board, share what they can.
 */

import { existsSync, readFileSync, rmSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { Cached } from '../tree/cache.ts';
import type { TreeView } from '../tree/tree-view.ts';
import { readSymbols } from './elf.ts';
import { type KbuildCommand, readKbuildCommand } from './kbuild-command.ts';
import { updateMirror } from './mirror.ts';
import { runTool } from './run-tool.ts';
import type { BuildSite, BuiltKernel } from './spec.ts';

export interface Unit {
  /** A path in the tree, or an absolute one. */
  readonly source: string;
  /** After kbuild's own. `$(srctree)` stands for the top of the tree. */
  readonly flags?: readonly string[];
  /** Options to treat as on although the kernel was built without them, such as `CONFIG_CLK_RK3588`. */
  readonly options?: readonly string[];
  /** It uses the host's C library, and none of the kernel's headers. */
  readonly isForHost?: boolean;
}

export interface Compiled {
  readonly source: string;
  /** What was asked for. */
  readonly unit: Unit;
  readonly object: string;
  readonly defines: readonly string[];
  readonly needs: readonly string[];
  /** Every file that the compiler read, with its hash. */
  readonly inputs: Readonly<Record<string, string>>;
}

export interface CompileFailure {
  readonly source: string;
  /** What the compiler said, from its first error on, with paths from the top of the tree. */
  readonly complaint: string;
  /** All that it said. */
  readonly output: string;
}

interface Note extends Omit<Compiled, 'unit'> {
  /** The options that its inputs speak of, and those of them that were turned on. Others cannot matter. */
  readonly mentions: readonly string[];
  readonly options: string;
}

const LINES_OF_A_COMPLAINT = 8;

/** What the target of a compiler's rule for make depends on. */
export function filesInRule(rule: string): string[] {
  const [, ...words] = rule.replaceAll('\\\n', ' ').match(/(\\ |\S)+/g) ?? [];
  return words.map((word) => word.replace(/\\([ #:])|\$(\$)/g, '$1$2'));
}

export class Compiler {
  readonly command: KbuildCommand;
  /** The files that were not found compiled already. */
  readonly compiled: string[] = [];
  readonly #kernel: BuiltKernel;
  readonly #site: BuildSite;
  readonly #view: TreeView;
  readonly #startedAt = Date.now();
  readonly #mentions = new Map<string, string[]>();
  #patched: string | undefined;

  constructor(kernel: BuiltKernel, site: BuildSite, view: TreeView) {
    this.#kernel = kernel;
    this.#site = site;
    this.#view = view;
    this.command = readKbuildCommand(kernel);
  }

  async compile(unit: Unit): Promise<Compiled | CompileFailure> {
    const key = [this.command, unit.source, unit.flags, unit.isForHost];
    const cached = new Cached<Note>(this.#site.buildDir, basename(unit.source), key);
    const result = cached.find((note) => this.#holds(note, unit)) ?? (await this.#compileAfresh(unit, cached));
    return 'complaint' in result ? result : { ...result, unit };
  }

  #holds({ inputs, mentions, options }: Note, unit: Unit): boolean {
    return (
      optionsAmong(mentions, unit) === options &&
      Object.entries(inputs).every(([path, hash]) => this.#view.hash(path) === hash)
    );
  }

  async #compileAfresh(unit: Unit, cached: Cached<Note>): Promise<Note | CompileFailure> {
    const { source } = unit;
    const entry = cached.open();
    const [object, listing] = [join(entry, 'unit.o'), join(entry, 'unit.d')];
    this.compiled.push(source);
    const words = [...this.command.compiler, ...this.#flagsFor(unit), '-MMD', '-MF', listing, '-c', '-o', object];
    const said = await runTool([...words, resolve(this.#top, source)], this.#kernel, this.#site.signal);
    const read = existsSync(listing) ? filesInRule(readFileSync(listing, 'utf8')) : [];
    rmSync(listing, { force: true });
    const paths = [source, ...read.map(this.#nameOf)];
    const inputs = Object.fromEntries(paths.map((path) => [path, this.#view.hash(path)]));
    if (said !== undefined) {
      rmSync(entry, { recursive: true });
      return { source, complaint: this.#complaintIn(said), output: said };
    }

    const symbols = readSymbols(readFileSync(object)).filter(({ binding }) => binding !== 'local');
    const mentions = [...new Set(paths.flatMap((path) => this.#optionsIn(path)))];
    const note: Note = {
      source,
      object,
      defines: symbols.filter(({ isDefined }) => isDefined).map(({ name }) => name),
      needs: symbols.filter(({ isDefined, binding }) => !isDefined && binding !== 'weak').map(({ name }) => name),
      inputs,
      mentions,
      options: optionsAmong(mentions, unit),
    };
    // A file that was saved meanwhile may not be the one that the compiler read.
    const changedAt = (path: string): number =>
      statSync(resolve(this.#view.tree, path), { throwIfNoEntry: false })?.ctimeMs ?? 0;
    return paths.every((path) => changedAt(path) <= this.#startedAt) ? cached.keep(note, entry) : note;
  }

  /** The folder that holds the tree's files as the view has them. */
  get #top(): string {
    const { changes, tree } = this.#view;
    if (changes.size === 0) return tree;
    if (!this.#patched) {
      this.#patched = join(this.#kernel.folder, 'patched');
      const overlay = [...changes].map(([path, text]): [string, Buffer] => [
        path,
        text ?? Buffer.from('#error removed\n'),
      ]);
      updateMirror(this.#site, this.#patched, new Map(overlay));
    }
    return this.#patched;
  }

  get #tops(): string[] {
    const tops = [this.#top, this.#kernel.mirror, this.#view.tree];
    // ccache may hand the compiler a path from the objects folder in place of the one that it was given.
    return [...tops.map((top) => relative(this.#kernel.objects, top)), ...tops];
  }

  #flagsFor({ source, flags = [], options = [], isForHost }: Unit): string[] {
    const own = flags.map((flag) => flag.replace('$(srctree)', () => this.#top));
    if (isForHost) return [this.command.width, '-O2', '-fno-pie', '-fno-stack-protector', ...own];
    // An unpatched tree's headers come through the mirror, which hides what a build in the tree has left there.
    const headers = this.#view.changes.size > 0 ? this.#top : this.#kernel.mirror;
    const name = basename(source, '.c').replace(/\W/g, '_');
    return [
      ...this.command.flags.map((flag) => flag.replace(this.#kernel.mirror, () => headers)),
      ...this.#tops.toReversed().map((top) => `-ffile-prefix-map=${top}/=`),
      `-I${dirname(resolve(this.#top, source))}`,
      ...['MODFILE', 'BASENAME', 'MODNAME'].map((macro) => `-DKBUILD_${macro}="${name}"`),
      `-D__KBUILD_MODNAME=kmod_${name}`,
      ...options.map((option) => `-D${option}=1`),
      ...own,
    ];
  }

  readonly #nameOf = (given: string): string => {
    const path = resolve(this.#kernel.objects, given);
    if (path.startsWith(`${this.#kernel.objects}/`)) return path;
    const top = this.#tops.find((folder) => path.startsWith(`${folder}/`));
    return top ? path.slice(top.length + 1) : path;
  };

  #optionsIn(path: string): string[] {
    if (isAbsolute(path) && path.endsWith('autoconf.h')) return [];
    const options = this.#mentions.get(path) ?? [...new Set(this.#view.text(path).match(/\bCONFIG_\w+/g))];
    this.#mentions.set(path, options);
    return options;
  }

  #complaintIn(said: string): string {
    const lines = this.#tops.reduce((text, top) => text.replaceAll(`${top}/`, ''), said).split('\n');
    const first = lines.findIndex((line) => /\berror\b/i.test(line));
    return lines
      .slice(Math.max(first, 0), Math.max(first, 0) + LINES_OF_A_COMPLAINT)
      .join('\n')
      .trimEnd();
  }
}

function optionsAmong(mentions: readonly string[], { options = [] }: Unit): string {
  return options
    .filter((option) => mentions.includes(option) || mentions.includes(`${option}_MODULE`))
    .sort()
    .join();
}
