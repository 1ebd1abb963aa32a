/**
 * The options that a driver expects to be on. They are passed to the compiler and not to Kconfig, which hides most
 * drivers from user-mode Linux behind their chip's architecture.
 */
import { dirname } from 'node:path';
import type { TreeView } from './tree-view.ts';

interface Entry {
  /** What it selects or depends on. */
  readonly brings: string[];
  /** The chips for which it is on without being asked for. */
  readonly chips: string[];
}

/** A chip or a family of them, as against what an architecture says that it can do. */
const CHIP = /^(ARCH|SOC|MACH|PLAT)_(?!HAS_|SUPPORTS_|WANT|USE_|MULTI|DMA_)/;

function symbolsIn(expression: string): string[] {
  return expression.replace(/!\s*(\w+|\([^)]*\))/g, '').match(/\b[A-Z][A-Za-z\d_]+/g) ?? [];
}

export class Kconfig {
  readonly #view: TreeView;
  readonly #entries = new Map<string, Entry>();
  readonly #selectedFor = new Map<string, string[]>();
  readonly #read = new Set<string>();

  constructor(view: TreeView) {
    this.#view = view;
  }

  /** `options` and what follows from them, within the clock drivers and the chip support of the file's vendor. */
  complete(file: string, options: readonly string[]): string[] {
    for (let folder = dirname(file); folder.includes('/'); folder = dirname(folder)) {
      this.#load(`${folder}/Kconfig`);
      if (folder.startsWith('drivers/clk/')) this.#load(`${folder.replace('clk', 'soc')}/Kconfig`);
    }
    const asked = options.map((option) => option.replace(/^CONFIG_/, ''));
    const chipsOf = (name: string): string[] => [
      ...(this.#entries.get(name)?.chips ?? []),
      ...(this.#selectedFor.get(name) ?? []),
    ];
    const on = new Set([...asked, ...asked.flatMap((name) => chipsOf(name).slice(0, 1))]);
    for (const name of on)
      for (const other of this.#entries.get(name)?.brings ?? []) if (this.#entries.has(other)) on.add(other);
    return [...on]
      .filter((name) => CHIP.test(name) || this.#entries.has(name) || /CLK/.test(name))
      .map((name) => `CONFIG_${name}`);
  }

  /** Such as STM32_FIREWALL: a vendor's service that its chips select, and whose header the file includes. */
  servicesFor(file: string): string[] {
    const headers =
      this.#view
        .text(file)
        .match(/^#include <.*/gm)
        ?.join() ?? '';
    const platforms = this.#view
      .text('arch/arm64/Kconfig.platforms')
      .matchAll(/^(?:menu)?config ARCH_(\w+)(?:\n\t.*)*/gm);
    return [...platforms]
      .flatMap(([entry, chip]) => entry.match(new RegExp(`(?<=select )${chip}_\\w+`, 'g')) ?? [])
      .filter((name) => headers.includes(`/${name.toLowerCase()}`))
      .map((name) => `CONFIG_${name}`);
  }

  #load(path: string): void {
    if (this.#read.has(path)) return;
    this.#read.add(path);
    this.#view.hash(path);
    const enclosing: string[][] = [];
    let entry: Entry | undefined;
    for (const line of this.#view.text(path).replace(/\\\n/g, ' ').split('\n')) {
      const [, keyword, rest = ''] = /^\s*(\w+)\s*([^#]*)/.exec(line) ?? [];
      const [subject = '', condition = ''] = rest.trim().split(/\s+if\s+/);
      if (line.startsWith('if ')) enclosing.push(symbolsIn(rest));
      else if (line.startsWith('endif')) enclosing.pop();
      else if (/^(menu)?config /.test(line)) {
        entry = { brings: enclosing.flat().filter((name) => !CHIP.test(name)), chips: [] };
        this.#entries.set(subject, entry);
      } else if (keyword === 'help') entry = undefined;
      else if (entry && keyword) this.#readProperty(entry, keyword, subject, condition);
    }
  }

  #readProperty(entry: Entry, keyword: string, subject: string, condition: string): void {
    const chips = symbolsIn(condition).filter((name) => CHIP.test(name));
    if (keyword === 'select' && chips.length > 0)
      this.#selectedFor.set(subject, [...(this.#selectedFor.get(subject) ?? []), ...chips]);
    else if (keyword === 'select') entry.brings.push(subject);
    else if (keyword === 'depends' && !subject.includes('||')) entry.brings.push(...symbolsIn(subject));
    else if (/^def(ault|_bool|_tristate)$/.test(keyword))
      entry.chips.push(...chips, ...symbolsIn(subject).filter((name) => CHIP.test(name)));
  }
}
