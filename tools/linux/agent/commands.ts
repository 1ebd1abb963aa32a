/** What the agent can be told to do. answers.ts has what each command gives back. */

/** A clock by its place in the list made after the boot. */
export interface Handle {
  readonly id: number;
  readonly name: string;
}

export const OP_NAMES = [
  'prepare',
  'unprepare',
  'enable',
  'disable',
  'is_enabled',
  'get_parent',
  'recalc_rate',
] as const;

export type OpName = (typeof OP_NAMES)[number];

/** c/registers.c says what each does with its numbers. */
export type RuleKind =
  | 'fill'
  | 'masked'
  | 'whole'
  | 'sets'
  | 'clears'
  | 'toggles'
  | 'ones'
  | 'zeros'
  | 'flips'
  | 'copies'
  | 'inverts'
  | 'mirrors'
  | 'password';

/** How a chip's messages are laid out: see c/chips.c. */
export type ChipTrait =
  'address_bits' | 'value_bits' | 'command_flags' | 'counts_reads' | 'counts_writes' | 'page_register';

export type Command =
  // As much of the consumer API as trials use.
  | readonly [`clk_${'prepare_enable' | 'disable_unprepare' | `rate_exclusive_${'get' | 'put'}`}`, Handle]
  | readonly [`clk_get_${'rate' | 'phase'}`, Handle]
  | readonly ['clk_round_rate' | 'clk_set_rate' | 'clk_set_phase', Handle, number]
  | readonly ['clk_set_duty_cycle', Handle, { readonly num: number; readonly den: number }]
  | readonly ['clk_set_parent' | 'clk_has_parent', Handle, parent: Handle]
  // Behind the core's back.
  | readonly ['op', Handle, OpName]
  | readonly ['op', Handle, 'set_parent', input: number]
  | readonly ['op', Handle, 'set_rate', rate: number]
  | readonly ['state' | 'hardware' | 'ops' | 'type' | 'notifiers' | 'reread_rates', Handle]
  | readonly ['inputs', Handle, looksUp: boolean]
  | readonly ['pretend_rate', Handle, rate: number]
  | readonly ['seek_rate', Handle, rate: number, scramble: number]
  | readonly ['provided', node: string, count: number, ...cells: number[]]
  // `moves` and `disturbed` tell what has changed since `remember`.
  | readonly ['remember', Handle]
  | readonly ['moves' | 'disturbed']
  // Registers, resets and power domains.
  | readonly ['rule', RuleKind, start: number, end: number, stride: number, ...numbers: number[]]
  | readonly ['poke', address: number, value: number]
  | readonly ['peek', address: number]
  | readonly ['registers' | 'trace_reads' | 'guess_bits' | 'resets' | 'domains']
  | readonly [`reset_control_${'assert' | 'deassert' | 'reset'}`, node: string, cell: number]
  | readonly ['power_on' | 'power_off', domain: string]
  // The world around the drivers. call-sites.ts makes the first two.
  | readonly ['fail_call', nth: number, result: number, operandCount: number, ...operandsAndSites: number[]]
  | readonly ['trace_calls', ...operands: number[]]
  | readonly ['stick_bits', address: number, bits: number, value: number, spared?: number]
  | readonly ['end_at_stall']
  | readonly ['suspend' | 'resume' | 'lose_registers' | 'debugfs']
  | readonly [`clk_${'save_context' | 'restore_context' | 'disable_unused'}`]
  | readonly ['clk_notifier_register', Handle, 'veto']
  | readonly ['unbind' | 'bind', node: string]
  | readonly ['fixed_rate', Handle, rate: number]
  | readonly ['arcs', ...startsAndEnds: number[]]
  // Before any driver starts.
  | readonly ['count_coverage']
  | readonly ['counters', ...startsAndEnds: number[]]
  | readonly ['zero_quotient', quotient: number]
  | readonly ['skip_initcall', address: number]
  | readonly ['tell_missing']
  | readonly ['device', node: string, waitsForClocks?: boolean]
  | readonly ['chip', node: string, base: number, link: string, bus: string]
  | readonly ['firmware', node: string, kind: string, base: number, ...clockNames: string[]]
  | readonly ['chip_trait', base: number, ChipTrait, value: number]
  | readonly ['answer', absentFunction: string, value: number]
  | readonly ['stand_in_clock', node: string, name: string, rate: number, ...cells: number[]]
  | readonly ['stand_in_provider' | 'stand_in_domain', node: string]
  | readonly ['stand_in_resets', node: string, cellCount: number]
  // At any time after the boot.
  | readonly ['write_coverage' | 'count_uses' | 'uses']
  // For link.ts.
  | readonly ['make_link' | 'serve_link', requests: string, replies: string]
  // In a kernel that is built for error paths.
  | readonly ['fail_each', node: string, share: number, shares: number]
  | readonly ['unbind_chosen' | 'use_left' | 'rebind'];

type Argument = Command[number];

function wordsFor(value: Argument): string {
  if (typeof value === 'string') return value.replace(/[\t\n]/g, ' ');
  if (typeof value === 'object') return 'id' in value ? `${value.id}` : `${value.num}\t${value.den}`;
  // As C's `strtoll` reads it, even where the number is one that JavaScript holds only roughly.
  return Number(value) >= 2 ** 64 ? '-1' : BigInt(value ?? 0).toString();
}

export const lineOf = (command: readonly Argument[]): string => command.map(wordsFor).join('\t');
