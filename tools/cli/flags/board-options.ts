import { InputError } from '../../../framework/input/input-error.ts';
import type { KernelSettings, PatchRequest } from '../../linux/settings.ts';
import { LIST, TEXT } from './option-values.ts';

const group = 'Patches and boards, with --kernel:';

/** Like `LIST`, which would take `-` for a flag. */
const PATCHES = { ...TEXT, coerce: (given: string | string[]): string[] => [given].flat() } as const;

export const BOARD_FLAGS = {
  patch: {
    ...PATCHES,
    group,
    describe:
      'Use the tree as it would be with this diff, mail, mbox, folder or quilt series; - is standard input. Repeatable',
  },
  revert: { ...PATCHES, group, conflicts: 'patch', describe: 'Use the tree as it would be without it. Repeatable' },
  against: {
    ...TEXT,
    group,
    conflicts: ['patch', 'revert'],
    describe: 'Use the tree as it was at this git revision; for diff, also another tree',
  },
  registers: { ...LIST, group, describe: "Load a board's registers from this dump before the boot. Repeatable" },
  hardware: { ...LIST, group, describe: "More rules for how a board's registers behave. Repeatable" },
  like: { ...TEXT, group, describe: 'Start a board with the parents and rates of this clk_summary dump' },
} as const;

export interface BoardOptions {
  readonly kernel?: string;
  readonly patch?: readonly string[];
  readonly revert?: readonly string[];
  readonly against?: string;
  readonly registers?: readonly string[];
  readonly hardware?: readonly string[];
  readonly like?: string;
}

function patchOf({ patch, revert, against }: BoardOptions): PatchRequest | undefined {
  if (against !== undefined) return { kind: 'against', revision: against };
  return patch ? { kind: 'patch', files: patch } : revert && { kind: 'revert', files: revert };
}

/** On the model these would do nothing, and a run would seem to have tested a patch that it never saw. */
export function boardSettingsOf(
  options: BoardOptions,
): Pick<KernelSettings, 'patch' | 'registerFiles' | 'hardwareFiles' | 'likeFile'> {
  const given = (Object.keys(BOARD_FLAGS) as (keyof typeof BOARD_FLAGS)[]).find((flag) => options[flag] !== undefined);
  if (given && options.kernel === undefined)
    throw new InputError(`--${given} needs --kernel TREE: the model has no C and no registers`);
  const files = [options.patch, options.revert, options.registers, options.hardware, options.like].flat();
  if (files.filter((file) => file === '-').length > 1)
    throw new InputError('standard input can be read only once, but "-" is given more than once');
  return {
    patch: patchOf(options),
    registerFiles: options.registers ?? [],
    hardwareFiles: options.hardware ?? [],
    likeFile: options.like,
  };
}
