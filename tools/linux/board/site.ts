/** Where and how boards are built: the user's settings, checked. */

import { setMaxListeners } from 'node:events';
import type { InputListener } from '../../run/engine.ts';
import { type Options, readAdditions } from '../build/kernel-config.ts';
import type { BuildSite } from '../build/spec.ts';
import type { GcovMeter } from '../machine/coverage/meter.ts';
import type { WordSize } from '../settings.ts';
import { type KernelSettings, wordSizeOf } from '../settings.ts';
import { checkKernelSetup } from '../tree/folders.ts';

/** A kernel with something more in it than the usual one, such as KASAN. */
export interface Flavour {
  /** With options of its own it needs a base of its own, which has this name. */
  readonly base?: {
    readonly name: string;
    readonly options: Options;
    /** Text for the end of some of the tree's files, by path. */
    readonly additions?: Readonly<Record<string, string>>;
  };
  /** More files of tools/linux/agent/c, without their ending. */
  readonly agentFiles?: readonly string[];
}

export interface BoardSite extends BuildSite {
  readonly bits: WordSize;
  readonly additions: Options;
  readonly kernelArgs: readonly string[];

  readonly flavour?: Flavour;
  /** Files outside drivers/clk to take as clock drivers. */
  readonly moreDrivers?: readonly string[];
  /** Chips on a bus, and firmware, get stand-ins even if their drivers could run. */
  readonly keepsStandIns?: boolean;
  readonly inputs?: InputListener;
  /** Present if coverage is wanted. */
  readonly meter?: GcovMeter;
}

const NEEDS = [
  ['drivers/clk/clk.c', 'it is not a whole Linux source tree'],
  ['arch/um/kernel/dtb.c', 'it is older than Linux 5.17, so user-mode Linux cannot boot a devicetree'],
] as const;

export function boardSite(settings: KernelSettings, signal: AbortSignal, inputs?: InputListener): BoardSite {
  const { tree, buildDir } = checkKernelSetup(settings, NEEDS);
  // Each board that is up listens to it, and a diff may have more than the ten at which Node warns.
  setMaxListeners(0, signal);
  const { jobs, makeOptions, kernelArgs } = settings;
  return {
    tree,
    buildDir,
    jobs,
    makeOptions,
    kernelArgs,
    signal,
    inputs,
    bits: wordSizeOf(settings),
    additions: readAdditions(settings.kconfigAdditions),
  };
}
