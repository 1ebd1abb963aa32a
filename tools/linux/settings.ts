import type { EngineSettings } from '../run/engine.ts';

/** Which tree to use, and how to build and boot it. The paths are as the user gave them. */
export interface KernelSettings extends EngineSettings {
  readonly tree: string;
  readonly arch: string | undefined;
  readonly makeOptions: readonly string[];
  /** The kernel's options, such as `CONFIG_PROVE_LOCKING=y`. */
  readonly kconfigAdditions: readonly string[];
}
