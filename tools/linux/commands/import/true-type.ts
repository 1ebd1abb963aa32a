/** A clock of one of the framework's own types, in a scenario's words. */
import type { Typed } from '../../../board/import/witness.ts';
import { type FlagTable, MODES } from '../../../scenario/language/flags.ts';
import type { ClockKeys } from '../../../scenario/language/syntax.ts';
import type { HardwareState } from '../../agent/answers.ts';
import type { ClockParts, Part } from '../../agent/basic-type.ts';
import type { Clock } from '../../board/clocks.ts';

const REGISTER_BITS = 32;

function modeNames(table: FlagTable, mode: number): string[] {
  return Object.keys(table).filter((name) => mode & (table[name] ?? 0));
}

/** A flag of a later kernel, which the model would not heed. */
const lacksMode = (table: FlagTable, mode: number): boolean =>
  Object.values(table).reduce((rest, bit) => rest & ~bit, mode) !== 0;

/** In a scenario it is the mode that chooses the read-only ops, where a driver may choose them itself. */
function withReadOnly(mode: readonly string[], isReadOnly: boolean): string[] {
  return isReadOnly ? [...new Set([...mode, 'READ_ONLY'])] : [...mode];
}

export const bitsFor = (value: number): number => value.toString(2).length;

function wholeClock({ type, reg, mode, numbers, table: rows }: Part, { ops }: Clock): Typed | undefined {
  const [first, second, third, fourth] = numbers;
  const table = rows.length > 0 ? rows : undefined;
  const typed = (modes: FlagTable, keys: ClockKeys, change = (names: string[]) => names): Typed | undefined =>
    type === 'other'
      ? undefined
      : {
          type,
          keys: { ...keys, mode: change(modeNames(modes, mode)) },
          guess: lacksMode(modes, mode) ? 'it has a mode that the model lacks' : undefined,
        };
  const field = { shift: first, width: second, reg };
  switch (type) {
    case 'fixed-rate':
      return typed(MODES.fixedRate, { rate: first, accuracy: second || undefined });
    case 'fixed-factor':
      return typed({}, { mult: first, div: second });
    case 'gate':
      return typed(MODES.gate, { bit: first, reg });
    case 'mux':
      return typed(MODES.mux, { ...field, table }, (names) =>
        withReadOnly(
          names.filter((name) => name !== 'READ_ONLY'),
          !ops.has('set_parent'),
        ),
      );
    case 'divider':
      return typed(MODES.divider, { ...field, table }, (names) => withReadOnly(names, !ops.has('set_rate')));
    case 'multiplier':
      return typed(MODES.multiplier, field);
    default:
      return typed(MODES.fractionalDivider, { mshift: first, mwidth: second, nshift: third, nwidth: fourth, reg });
  }
}

function fieldOf({ reg, mode, numbers: [shift = 0, width = 0] }: Part): number {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(reg);
  const value = mode & MODES.divider.BIG_ENDIAN ? bytes.readUInt32BE() : reg;
  return Math.floor(value / 2 ** shift) % 2 ** width;
}

/** A mux's field as a plain index. One that stands at no input gets the first value that is none. */
export function muxField(clock: Clock, { input = 0 }: Pick<HardwareState, 'input'>, width?: number) {
  const value = Math.min(input, clock.inputs.length);
  return { value, width: Math.max(width ?? bitsFor(clock.inputs.length - 1), value && bitsFor(value)) };
}

/** A scenario's composite has one register, so the fields are packed into it: the mux's, the divider's, the gate's. */
function composite(
  { mux, rate, gate, overlaps }: Extract<ClockParts, { isComposite: true }>,
  clock: Clock,
  hardware: HardwareState,
): Typed | undefined {
  const canSwitch = mux && clock.ops.has('set_parent');
  const isClosestMux = mux?.type === 'mux' && !rate && mux.mode & MODES.mux.ROUND_CLOSEST;
  // These have no place in a scenario's composite, but can stand alone.
  const alone = isClosestMux || (mux && !rate && !canSwitch) ? mux : !canSwitch && rate?.type !== 'divider' && rate;
  if (alone) {
    const typed = wholeClock(alone, clock);
    const lost = [mux !== alone && mux && 'read-only mux', gate && 'gate'].filter(Boolean).join(' and ');
    const guess = lost ? `the model has no such composite, so its ${lost} is left out` : typed?.guess;
    return typed && { ...typed, guess, hasOneInput: alone !== mux };
  }
  if (rate && rate.type !== 'divider') return undefined;

  const selector = canSwitch ? muxField(clock, hardware, mux.numbers[1]) : undefined;
  const [shift, width] = [selector?.width ?? 0, rate?.numbers[1]];
  const bit = shift + (width ?? 0);
  if (bit + (gate ? 1 : 0) > REGISTER_BITS) return undefined;
  const mode = modeNames(MODES.divider, rate?.mode ?? 0).filter((name) => !/HIWORD_MASK|BIG_ENDIAN/.test(name));
  const keys = {
    mux_width: selector?.width,
    ...(rate && { div_shift: shift, div_width: width, mode: withReadOnly(mode, !clock.ops.has('set_rate')) }),
    table: rate?.table.length ? rate.table : undefined,
    bit: gate && bit,
    reg: (selector?.value ?? 0) + (rate ? fieldOf(rate) : 0) * 2 ** shift + (gate && hardware.enabled ? 2 ** bit : 0),
  };
  const guesses = [
    mux && !canSwitch && 'its mux is read-only, so it has only the input that it stands at',
    canSwitch && mux.type === 'other' && "its mux is the driver's own",
    overlaps && 'its mux and its divider overlap in the real register, and here they do not',
    gate?.type === 'other' && "its gate is the driver's own",
    rate && lacksMode(MODES.divider, rate.mode) && 'it has a mode that the model lacks',
  ];
  return { type: 'composite', keys, guess: guesses.filter(Boolean).join('; ') || undefined, hasOneInput: !canSwitch };
}

/** Undefined if its rate comes of the driver's own code. */
export function trueType(parts: ClockParts, clock: Clock, hardware: HardwareState): Typed | undefined {
  return parts.isComposite ? composite(parts, clock, hardware) : parts.whole && wholeClock(parts.whole, clock);
}
