import {
  KUNIT_ASSERT_EQ,
  KUNIT_ASSERT_NOT_ERR_OR_NULL,
  KUNIT_CASE,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_GT,
  KUNIT_EXPECT_NULL,
  KUNIT_EXPECT_PTR_EQ,
  KUNIT_EXPECT_TRUE,
  type Kunit,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  __clk_lookup,
  clk_hw_get_of_node,
  clk_is_match,
  clockTree,
  EINVAL,
  EPROBE_DEFER,
  of_clk_add_hw_provider_kunit,
  of_clk_get,
  of_clk_get_kunit,
  of_clk_hw_register_kunit,
  of_clk_hw_simple_get,
  PTR_ERR,
} from '../api/clk.ts';
import {
  type DeviceNode,
  of_find_node_by_path,
  of_node_get,
  of_node_put_kunit,
  of_overlay_apply_kunit,
  of_overlay_fdt_apply_kunit,
} from '../api/of.ts';
import { addPll } from '../helpers/clocks.ts';
import { makePll } from '../helpers/pll.ts';
import { needsRelease } from '../releases.ts';
import { inAbortedCase } from './aborted-case.ts';

const BOARD = `
/dts-v1/;
/plugin/;

&{/} {
  synth: synthesiser { #clock-cells = <0>; };
  codec { clocks = <&synth>; };
};`;

function applyBoard(test: Kunit): { synth: DeviceNode; codec: DeviceNode } {
  KUNIT_ASSERT_EQ(test, of_overlay_apply_kunit(test, BOARD), 0);
  const [synth, codec] = [of_find_node_by_path('/synthesiser'), of_find_node_by_path('/codec')];
  KUNIT_ASSERT_NOT_ERR_OR_NULL(test, synth);
  KUNIT_ASSERT_NOT_ERR_OR_NULL(test, codec);
  return { synth, codec };
}

async function of_overlay_apply_kunit_removes_the_overlay(test: Kunit): Promise<void> {
  await inAbortedCase(test, applyBoard);
  KUNIT_EXPECT_NULL(test, of_find_node_by_path('/codec'));
}

async function of_overlay_fdt_apply_kunit_keeps_its_own_copy_of_the_id(test: Kunit): Promise<void> {
  await inAbortedCase(test, (inner) => {
    const id = { value: 0 };
    KUNIT_EXPECT_EQ(test, of_overlay_fdt_apply_kunit(inner, BOARD, id), 0);
    KUNIT_EXPECT_GT(test, id.value, 0);
    id.value = 0;
  });
  KUNIT_EXPECT_NULL(test, of_find_node_by_path('/codec'));
}

function an_overlay_that_does_not_fit_gives_its_errno(test: Kunit): void {
  KUNIT_EXPECT_EQ(test, of_overlay_apply_kunit(test, '/dts-v1/; /plugin/; &{/absent} { status = "okay"; };'), -EINVAL);
}

/** Nodes are not counted here, so all that can go wrong is that the put takes the node away. */
async function of_node_put_kunit_leaves_the_node_in_the_tree(test: Kunit): Promise<void> {
  const { codec } = applyBoard(test);
  await inAbortedCase(test, (inner) => of_node_put_kunit(inner, of_node_get(codec)));
  KUNIT_EXPECT_PTR_EQ(test, of_find_node_by_path('/codec'), codec);
}

async function of_clk_hw_register_kunit_unregisters(test: Kunit): Promise<void> {
  needsRelease(test, '6.17', 'clk_hw_get_of_node()');
  const { synth } = applyBoard(test);
  await inAbortedCase(test, (inner) => {
    const pll = makePll({ name: 'pll' });
    KUNIT_EXPECT_EQ(test, of_clk_hw_register_kunit(inner, synth, pll), 0);
    KUNIT_EXPECT_PTR_EQ(test, clk_hw_get_of_node(pll), synth);
  });
  KUNIT_EXPECT_NULL(test, __clk_lookup('pll'));
}

async function of_clk_add_hw_provider_kunit_removes_the_provider(test: Kunit): Promise<void> {
  const { synth, codec } = applyBoard(test);
  const pll = addPll(test, 'pll');
  await inAbortedCase(test, (inner) => {
    KUNIT_EXPECT_EQ(test, of_clk_add_hw_provider_kunit(inner, synth, of_clk_hw_simple_get, pll), 0);
    KUNIT_EXPECT_TRUE(test, clk_is_match(of_clk_get_kunit(inner, codec, 0), pll.clk));
  });
  KUNIT_EXPECT_EQ(test, PTR_ERR(of_clk_get(codec, 0)), -EPROBE_DEFER);
}

async function of_clk_get_kunit_puts(test: Kunit): Promise<void> {
  const { synth, codec } = applyBoard(test);
  KUNIT_ASSERT_EQ(test, of_clk_add_hw_provider_kunit(test, synth, of_clk_hw_simple_get, addPll(test, 'pll')), 0);
  const handles = () => clockTree()[0]?.consumers.length;
  await inAbortedCase(test, (inner) => {
    of_clk_get_kunit(inner, codec, 0);
    KUNIT_EXPECT_EQ(test, handles(), 2);
  });
  KUNIT_EXPECT_EQ(test, handles(), 1);
}

export const managedDevicetree = kunit_test_suite({
  name: 'of-managed-helpers',
  test_cases: [
    KUNIT_CASE(of_overlay_apply_kunit_removes_the_overlay),
    KUNIT_CASE(of_overlay_fdt_apply_kunit_keeps_its_own_copy_of_the_id),
    KUNIT_CASE(an_overlay_that_does_not_fit_gives_its_errno),
    KUNIT_CASE(of_node_put_kunit_leaves_the_node_in_the_tree),
    KUNIT_CASE(of_clk_hw_register_kunit_unregisters),
    KUNIT_CASE(of_clk_add_hw_provider_kunit_removes_the_provider),
    KUNIT_CASE(of_clk_get_kunit_puts),
  ],
});
