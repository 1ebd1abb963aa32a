/**
 * The options that a driver expects to be on. They are passed to the compiler and not to Kconfig, which hides most
 * drivers from user-mode Linux behind their chip's architecture.
 */

import { dirname, resolve } from 'node:path';
import type { Expression } from '../../run/config/expression.ts';
import { conjuncts, wordsIn } from '../../run/config/expression.ts';
import type { Demand, Kconfig } from '../../run/config/option.ts';
import { emptyKconfig } from '../../run/config/option.ts';
import { readKernelKconfig } from '../../run/config/read-kconfig.ts';
import type { TreeView } from './tree-view.ts';

/** A chip or a family of them, as against what an architecture says that it can do. */
const CHIP = /^(ARCH|SOC|MACH|PLAT)_(?!HAS_|SUPPORTS_|WANT|USE_|MULTI|DMA_)|^PXA\d/;

/** Those that it wants on, and not off. */
function symbolsIn(expression: Expression | undefined): string[] {
  if (!expression || expression.kind === 'not') return [];
  return 'terms' in expression ? expression.terms.flatMap(symbolsIn) : wordsIn(expression);
}

const chipsIn = (expression: Expression | undefined): string[] =>
  symbolsIn(expression).filter((name) => CHIP.test(name));

export class DriverOptions {
  readonly #view: TreeView;
  readonly #drivers = emptyKconfig();
  readonly #platforms = emptyKconfig();

  constructor(view: TreeView) {
    this.#view = view;
  }

  /** `options` and what follows from them, within the clock drivers and the chip support of the file's vendor. */
  complete(file: string, options: readonly string[]): string[] {
    for (let folder = dirname(file); /^[^/]+\//.test(folder); folder = dirname(folder)) {
      this.#load(this.#drivers, `${folder}/Kconfig`);
      if (folder.startsWith('drivers/clk/')) this.#load(this.#drivers, `${folder.replace('clk', 'soc')}/Kconfig`);
    }
    const known = this.#drivers.options;
    const asked = options.map((option) => option.replace(/^CONFIG_/, ''));
    const on = new Set([...asked, ...asked.flatMap((name) => this.#chipsOf(name).slice(0, 1))]);
    for (const name of on) for (const other of this.#broughtBy(name)) if (known.has(other)) on.add(other);
    return [...on]
      .filter((name) => CHIP.test(name) || known.has(name) || /CLK/.test(name))
      .map((name) => `CONFIG_${name}`);
  }

  /** Such as STM32_FIREWALL: a vendor's service that its chips select, and whose header the file includes. */
  servicesFor(file: string): string[] {
    const headers = (this.#view.text(file).match(/^#include <.*/gm) ?? []).join();
    this.#load(this.#platforms, 'arch/arm64/Kconfig.platforms');
    return [...this.#platforms.selects]
      .filter(([name, demands]) => demands.some(({ by }) => `ARCH_${name}`.startsWith(`${by}_`)))
      .flatMap(([name]) => (headers.includes(`/${name.toLowerCase()}`) ? [`CONFIG_${name}`] : []));
  }

  /** The chips for which it is on without being asked for. */
  #chipsOf(name: string): string[] {
    const { options, selects } = this.#drivers;
    const defaults = options.get(name)?.defaults.flatMap(({ own, value }) => [own, value]) ?? [];
    return [...defaults, ...(selects.get(name) ?? []).map(({ own }) => own)].flatMap(chipsIn);
  }

  /** What it cannot do without, and what it selects whatever the chip. */
  #broughtBy(name: string): string[] {
    const { options, selects } = this.#drivers;
    const needs =
      options
        .get(name)
        ?.dependencies.flatMap(conjuncts)
        .filter(({ kind }) => kind !== '||') ?? [];
    const isItsOwn = ({ by, own }: Demand): boolean => by === name && chipsIn(own).length === 0;
    return [...needs.flatMap(symbolsIn), ...[...selects.keys()].filter((other) => selects.get(other)?.some(isItsOwn))];
  }

  #load(kconfig: Kconfig, path: string): void {
    if (kconfig.files.has(resolve(path))) return;
    this.#view.hash(path);
    readKernelKconfig(kconfig, path, this.#view.text(path));
  }
}
