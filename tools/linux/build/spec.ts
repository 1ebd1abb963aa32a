/** What to build, where, and what comes of it. */
import type { WordSize } from '../settings.ts';
import type { Folders } from '../tree/folders.ts';
import type { Options } from './kernel-config.ts';
import type { Overlay } from './mirror.ts';

/** A kind of kernel. */
export interface KernelSpec {
  /** With the tree and the word size, it chooses the build's folder. */
  readonly name: string;
  readonly bits: WordSize;
  readonly overlay: Overlay;
  /** What becomes of an option that `wanted` does not name: it is off, or has its default as under kunit.py. */
  readonly base: 'allnoconfig' | 'olddefconfig';
  /** Kconfig may drop these. `CONFIG_64BIT` follows from `bits`. */
  readonly wanted: Options;
  /** The build is refused unless the configuration comes out with these. */
  readonly required: Options;
  /** For every file, after the kernel's own and before the user's `KCFLAGS`. */
  readonly compilerFlags?: readonly string[];
}

/** The user's side of a build. The folders are those that `checkKernelSetup` returned. */
export interface BuildSite extends Folders {
  readonly jobs: number;
  readonly makeOptions: readonly string[];
  /** Told of the files that the build reads, whether or not it succeeds. */
  readonly inputs?: { file(path: string): void } | undefined;
  readonly signal: AbortSignal;
}

export interface KernelFolders {
  /** Holds the other two. A caller may keep folders of its own here while it has the lock. */
  readonly folder: string;
  /** The tree with the overlay on it, which is what kbuild takes for the source. */
  readonly mirror: string;
  /** Kbuild's output folder. */
  readonly objects: string;
}

export interface BuiltKernel extends KernelFolders {
  /** The program. Another run may replace it once the lock is released: see `keepKernel`. */
  readonly image: string;
  /** Differs after every rebuild. */
  readonly identity: string;
  /** The environment in which kbuild ran its commands. */
  readonly env: NodeJS.ProcessEnv;
}

export interface Build {
  readonly spec: KernelSpec;
  readonly site: BuildSite;
  readonly kernel: KernelFolders;
  /** The open file by which the caller holds the folder. */
  readonly lock: number;
}
