/** The structures that the other pieces share. Each is printed with only the members that the code mentions. */
import type { Needs } from './piece.ts';

export interface Struct {
  readonly name: string;
  readonly comment: string;
  readonly members: (needs: Needs) => readonly string[];
  /** The variable through which the pieces reach it. */
  readonly variable: string;
}

const declare = (type: string, names: string): string[] => names.split(' ').map((name) => `${type} ${name}`);

/** checkpatch.pl takes any `struct clk_ops` that is not const for an oversight. */
export const WRITABLE_OPS = `/* Ops that are filled in at run time, as a composite's are. */
#define writable_clk_ops typeof_member(struct clk_composite, ops)`;

export const STRUCTS: readonly Struct[] = [
  {
    name: 'clk_spec',
    variable: 'spec',
    comment: 'What a case says about a clock.',
    members: ({ parents }) => [
      'const char *name',
      `const char *parents[${Math.max(parents, 1)}]`,
      ...declare('unsigned long', 'flags mode rate accuracy min max step'),
      ...declare('unsigned int', 'mult div'),
      'u32 reg',
      ...declare('u8', 'bit shift width mshift mwidth nshift nwidth mux_shift mux_width div_shift div_width'),
      ...declare('bool', 'has_mux has_divider has_gate on prefers_min prefers_max has_round_rate has_phase has_duty'),
      'const u32 *mux_table',
      'const struct clk_div_table *div_table',
      'int phase',
      'struct clk_duty duty',
    ],
  },
  {
    name: 'test_pll',
    variable: 'pll',
    comment: "A clock that can be programmed, and ignores its parent's rate.",
    members: () => [
      'struct clk_hw hw',
      'const struct clk_spec *spec',
      'unsigned long rate',
      ...declare('bool', 'prepared enabled'),
      'int phase',
      'struct clk_duty duty',
    ],
  },
  {
    name: 'test_clk',
    variable: 'tc',
    comment: 'A registered clock. Its ops are a copy, which a case may change.',
    members: () => [
      'struct list_head node',
      'const struct clk_spec *spec',
      'struct clk_hw *hw',
      ...declare('writable_clk_ops', '*ops own_ops sound_ops'),
      'void (*unregister)(struct clk_hw *hw)',
      '__le32 reg',
      'struct clk_hw passthrough',
      'struct test_pll pll',
      ...['fixed_rate', 'fixed_factor', 'gate', 'mux', 'divider', 'multiplier', 'fractional_divider'].map(
        (type) => `struct clk_${type} ${type}`,
      ),
    ],
  },
  {
    name: 'test_context',
    variable: 'ctx',
    comment: 'What a case has set up and seen.',
    members: ({ eventBytes }) => [
      'struct list_head clks',
      'struct kmsg_dump_iter log',
      'unsigned int warnings',
      `char events[${eventBytes}]`,
      'char difference[512]',
      'const char *known_fault',
      'bool incomplete',
    ],
  },
];
