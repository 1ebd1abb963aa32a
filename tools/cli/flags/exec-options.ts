import type { InferredOptionTypes } from 'yargs';
import { lastOf, seconds } from './option-values.ts';

const CHOOSING = 'Choosing tests:';
const RUNNING = 'Running:';

const text = { type: 'string', requiresArg: true, coerce: lastOf } as const;
const list = { type: 'string', requiresArg: true, array: true } as const;

/** The flags that `run` and `exec` share. */
export const EXEC_FLAGS = {
  filter: { ...list, group: CHOOSING, describe: 'By attribute, such as "speed>slow, module=clk_test"' },
  filter_action: {
    ...text,
    choices: ['skip'],
    group: CHOOSING,
    describe: 'Report what --filter leaves out as skipped',
  },
  shard: { ...text, group: CHOOSING, describe: 'I/N: run the Ith of N equal parts' },
  list_tests: { type: 'boolean', group: CHOOSING, describe: 'List the tests and run none' },
  list_tests_attr: { type: 'boolean', group: CHOOSING, describe: 'The same, with their attributes' },
  list_suites: { type: 'boolean', group: CHOOSING, describe: 'List the suites and run none' },
  timeout: {
    ...text,
    coerce: seconds('timeout'),
    default: '300',
    group: RUNNING,
    describe: 'Seconds that any one test may take; 0 for no limit',
  },
  run_isolated: {
    ...text,
    choices: ['suite', 'test'],
    group: RUNNING,
    describe: 'Load the code afresh for each suite or test',
  },
  kernel_args: { ...list, group: RUNNING, describe: 'Kernel parameters, such as clk_ignore_unused. Repeatable' },
  explain: {
    type: 'boolean',
    group: RUNNING,
    describe: 'Under a failed case, tell what the clocks did and draw them',
  },
  fail_on_leftovers: {
    type: 'boolean',
    group: RUNNING,
    describe: 'Fail a test that leaves a clock or device behind',
  },
} as const;

export type ExecOptions = InferredOptionTypes<typeof EXEC_FLAGS> & { readonly tests?: string[] };

export const TESTS_ARGUMENT = {
  type: 'string',
  array: true,
  describe: 'Suite (.ts) or scenario (.clk) files, folders of them, and SUITE or SUITE.CASE globs',
} as const;
