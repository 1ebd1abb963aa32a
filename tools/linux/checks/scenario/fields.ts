/** What `expect` can read of a real clock. */
import { CLOCK_FLAGS } from '../../../scenario/language/flags.ts';
import { COUNT, type Form, INT, keyOf, RATE, RATIO, TRUTH, U32 } from '../../../scenario/language/forms.ts';
import type { Value } from '../../../scenario/language/syntax.ts';
import { type ClockState, type HardwareState, isConsistent } from '../../agent/answers.ts';
import type { Clock } from '../../board/clocks.ts';
import type { Provided } from '../../board/providers.ts';
import { cellsWord, flagsWord, inputsWord, wordFor } from '../../board/words.ts';

export interface Facts {
  readonly clock: Clock;
  readonly state: ClockState;
  readonly hardware?: HardwareState;
  /** The specifiers that give this clock. */
  readonly provided?: readonly Provided[];
}

interface Field {
  readonly form: Form<Value>;
  /** Which of the facts that cost something it uses. */
  readonly needs?: 'hardware' | 'provided';
  /** Undefined if the driver cannot say. */
  of(facts: Facts): Value | undefined;
}

export const WORD: Form<string> = { read: String, print: String };

/** A word with more than one spelling, kept in the usual one. */
const respelt = (read: (word: string) => string): Form<string> => ({ read, print: String });

const FLAG = keyOf('flag', CLOCK_FLAGS);

function flagBit(name: string): number {
  if (name === 'none') return 0;
  return /^\d/.test(name) ? U32.read(name) : (CLOCK_FLAGS[FLAG.read(name.replace(/^CLK_/, ''))] ?? 0);
}

const nameOrNone = (name: string | undefined): string => (name === undefined ? 'none' : wordFor(name));

function ownSpecifier({ clock, provided = [] }: Facts): Provided | undefined {
  return provided.find(({ node }) => node === clock.node) ?? provided[0];
}

export const BOARD_FIELDS = {
  exists: { form: TRUTH, of: () => 'true' },
  rate: { form: RATE, of: ({ state }) => state.rate },
  req_rate: { form: RATE, of: ({ state }) => state.reqRate },
  parent: { form: WORD, of: ({ state }) => nameOrNone(state.parent) },
  orphan: { form: TRUTH, of: ({ state }) => String(state.orphan) },
  prepare: { form: COUNT, of: ({ state }) => state.prepareCount },
  enable: { form: COUNT, of: ({ state }) => state.enableCount },
  protect: { form: COUNT, of: ({ state }) => state.protectCount },
  min: { form: RATE, of: ({ state }) => state.minRate },
  max: { form: RATE, of: ({ state }) => state.maxRate },
  accuracy: { form: COUNT, of: ({ state }) => state.accuracy },
  phase: { form: INT, of: ({ state }) => state.phase },
  duty: { form: respelt((word) => RATIO.print(RATIO.read(word))), of: ({ state }) => RATIO.print(state.duty) },
  inputs: { form: WORD, of: ({ clock }) => inputsWord(clock.inputs) },
  flags: {
    form: respelt((word) => flagsWord(word.split('|').reduce((bits, name) => (bits | flagBit(name)) >>> 0, 0))),
    of: ({ state }) => flagsWord(state.flags),
  },
  provider: { form: WORD, needs: 'provided', of: (facts) => ownSpecifier(facts)?.node ?? (facts.clock.node || 'none') },
  index: {
    form: respelt((word) => (word === 'none' ? word : cellsWord(word.split(':').map(U32.read)))),
    needs: 'provided',
    of: (facts) => cellsWord(ownSpecifier(facts)?.cells ?? []) || 'none',
  },
  hw_rate: { form: RATE, needs: 'hardware', of: ({ hardware }) => hardware?.rate },
  hw_parent: { form: WORD, needs: 'hardware', of: ({ hardware }) => nameOrNone(hardware?.parent) },
  hw_enabled: {
    form: TRUTH,
    needs: 'hardware',
    of: ({ hardware }) => (hardware?.enabled ?? hardware?.prepared)?.toString(),
  },
  consistent: {
    form: TRUTH,
    needs: 'hardware',
    of: ({ state, hardware }) => hardware && String(isConsistent(state, hardware)),
  },
} satisfies Record<string, Field>;

export type BoardField = keyof typeof BOARD_FIELDS;

export const fieldNamed = (name: BoardField): Field => BOARD_FIELDS[name];
