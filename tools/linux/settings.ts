import type { EngineSettings } from '../run/engine.ts';

/** How the tree that is used differs from the one on disk, which is never changed. */
export type PatchRequest =
  | { readonly kind: 'patch' | 'revert'; readonly files: readonly string[] }
  | { readonly kind: 'against'; readonly revision: string };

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
}
