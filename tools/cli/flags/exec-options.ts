import type { InferredOptionTypes } from 'yargs';
import { INSPECT_FLAGS } from './inspect-options.ts';
import { LIST, TEXT } from './option-values.ts';

const CHOOSING = 'Choosing tests:';
const RUNNING = 'Running:';

/** The flags that `run` and `exec` share. */
export const EXEC_FLAGS = {
  filter: { ...LIST, group: CHOOSING, describe: 'By attribute, such as "speed>slow, module=clk_test"' },
  filter_action: {
    ...TEXT,
    choices: ['skip'],
    group: CHOOSING,
    describe: 'Report what --filter leaves out as skipped',
  },
  shard: { ...TEXT, group: CHOOSING, describe: 'I/N: run the Ith of N equal parts' },
  list_tests: { type: 'boolean', group: CHOOSING, describe: 'List the tests and run none' },
  list_tests_attr: { type: 'boolean', group: CHOOSING, describe: 'The same, with their attributes' },
  list_suites: { type: 'boolean', group: CHOOSING, describe: 'List the suites and run none' },
  run_isolated: {
    ...TEXT,
    choices: ['suite', 'test'],
    group: RUNNING,
    describe: 'Load the code afresh for each suite or test',
  },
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
  fail_on_warn: { type: 'boolean', group: RUNNING, describe: 'Fail a C test during which the kernel warns' },
  ...INSPECT_FLAGS,
  save_failures: {
    ...TEXT,
    group: RUNNING,
    describe: 'Write each law that a board or driver breaks as a scenario in this folder',
  },
  fail_each: {
    type: 'boolean',
    group: RUNNING,
    describe: "Make each step of a real driver's probe fail in turn, and unbind and rebind it, under KASAN",
  },
} as const;

export type ExecOptions = InferredOptionTypes<typeof EXEC_FLAGS> & { readonly tests?: string[] };

export const TESTS_ARGUMENT = {
  type: 'string',
  array: true,
  describe:
    'Suite (.ts) or scenario (.clk) files, folders of them, boards and drivers with --kernel, and SUITE or SUITE.CASE globs',
} as const;
