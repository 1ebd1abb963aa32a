import type { EngineSettings } from '../run/engine.ts';

/** How the tree that is used differs from the one on disk, which is never changed. */
export type PatchRequest =
  | { readonly kind: 'patch' | 'revert'; readonly files: readonly string[] }
  | { readonly kind: 'against'; readonly revision: string }
  /** One state of a series that has been read already. */
  | { readonly kind: 'changes'; readonly changes: ReadonlyMap<string, Buffer | null> };

/** Which tree to use, and how to build and boot it. The paths are as the user gave them. */
export interface KernelSettings extends EngineSettings {
  readonly tree: string;
  readonly arch: string | undefined;
  readonly makeOptions: readonly string[];
  /** The kernel's options, such as `CONFIG_PROVE_LOCKING=y`. */
  readonly kconfigAdditions: readonly string[];
  readonly patch: PatchRequest | undefined;
  /** For boards: values for their registers, and rules for how those behave. */
  readonly registerFiles: readonly string[];
  readonly hardwareFiles: readonly string[];
  /** A clk_summary whose parents and rates a board is to start with. */
  readonly likeFile?: string;
}

/** User-mode Linux comes in two widths. It runs in place of any other `--arch`, as 64 bits. */
export const wordSizeOf = ({ arch }: Pick<KernelSettings, 'arch'>): WordSize => (arch === 'i386' ? 32 : 64);

export type WordSize = 32 | 64;
