import { InputError, type Place } from '../input/input-error.ts';

/** Each is far above anything in the kernel's own boards. */
export const LIMITS = {
  nodeDepth: 64,
  /** Of a node, a property or a label. */
  nameLength: 256,
  tokensInLine: 1_000_000,
  includeDepth: 100,
  /** Of parentheses and operators in an expression, and of macro calls in a macro's arguments. */
  nesting: 200,
} as const;

const TOTALS = {
  'included files': 10_000,
  'bytes of source': 8 << 20,
  'tokens of macro expansion': 2_000_000,
  'bytes of macro expansion': 16 << 20,
  'nodes, properties and references': 500_000,
  'bytes of paths': 16 << 20,
} as const;

/** What one compilation has used so far. Includes and macros multiply, so a small file can ask for any amount. */
export class Budget {
  readonly #left: Record<keyof typeof TOTALS, number> = { ...TOTALS };

  spend(what: keyof typeof TOTALS, amount: number, place: Place | undefined): void {
    this.#left[what] -= amount;
    if (this.#left[what] < 0) {
      throw new InputError(`over the limit of ${TOTALS[what].toLocaleString('en')} ${what}`, place);
    }
  }
}
