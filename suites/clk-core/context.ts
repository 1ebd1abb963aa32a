/** Saving registers before a suspend, and restoring them after it. */
import {
  KUNIT_ASSERT_EQ,
  KUNIT_CASE,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_STREQ,
  type Kunit,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  type ClkGate,
  type ClkHw,
  clk_gate_ops,
  clk_gate_restore_context,
  clk_prepare_enable_kunit,
  clk_restore_context,
  clk_save_context,
  EIO,
  failClockOp,
  MemoryRegister,
} from '../api/clk.ts';
import { addClock, addPassthrough } from '../helpers/clocks.ts';
import { EventLog } from '../helpers/event-log.ts';
import { addCustom } from './fixtures.ts';

function tree(test: Kunit): { log: EventLog; older: ClkHw } {
  const log = new EventLog(test);
  const ops = { save_context: log.op('save'), restore_context: log.op('restore') };
  addCustom(test, 'root', ops);
  const older = addCustom(test, 'older', ops, { parent_names: ['root'] });
  addPassthrough(test, 'stateless', 'root');
  addCustom(test, 'newer', ops, { parent_names: ['stateless'] });
  addCustom(test, 'orphan', ops, { parent_names: ['absent'] });
  return { log, older };
}

function saves_children_first(test: Kunit): void {
  const { log } = tree(test);
  KUNIT_EXPECT_EQ(test, clk_save_context(), 0);
  KUNIT_EXPECT_STREQ(test, log.take(), 'save(newer) save(older) save(root) save(orphan)');
}

function restores_parents_first(test: Kunit): void {
  const { log } = tree(test);
  clk_restore_context();
  KUNIT_EXPECT_STREQ(test, log.take(), 'restore(root) restore(newer) restore(older) restore(orphan)');
}

function saving_stops_at_an_error(test: Kunit): void {
  const { log, older } = tree(test);
  failClockOp(older, 'save_context');
  KUNIT_EXPECT_EQ(test, clk_save_context(), -EIO);
  KUNIT_EXPECT_STREQ(test, log.take(), 'save(newer)');
}

function a_positive_result_is_no_error(test: Kunit): void {
  addCustom(test, 'pll', { save_context: () => 1 });
  KUNIT_EXPECT_EQ(test, clk_save_context(), 0);
}

function gates_are_restored_as_their_counts_say(test: Kunit): void {
  const reg = new MemoryRegister();
  const ops = { ...clk_gate_ops, restore_context: clk_gate_restore_context };
  const addGate = (name: string, bit_idx: number) => addClock<ClkGate>(test, { init: { name, ops }, reg, bit_idx });
  KUNIT_ASSERT_EQ(test, clk_prepare_enable_kunit(test, addGate('used', 0).clk), 0);
  addGate('unused', 1);
  reg.value = 0b10;
  clk_restore_context();
  KUNIT_EXPECT_EQ(test, reg.value, 0b01);
}

function an_orphan_that_cannot_be_saved_fails_the_call(test: Kunit): void {
  addCustom(test, 'orphan', { save_context: () => -EIO }, { parent_names: ['late'] });
  KUNIT_EXPECT_EQ(test, clk_save_context(), -EIO);
}

export const context = kunit_test_suite({
  name: 'clk-context',
  test_cases: [
    KUNIT_CASE(saves_children_first),
    KUNIT_CASE(restores_parents_first),
    KUNIT_CASE(saving_stops_at_an_error),
    KUNIT_CASE(a_positive_result_is_no_error),
    KUNIT_CASE(gates_are_restored_as_their_counts_say),
    KUNIT_CASE(an_orphan_that_cannot_be_saved_fails_the_call),
  ],
});
