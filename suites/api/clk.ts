/** `kunit-ts/clk`: clocks, their test helpers, errno names and units. */
export * from '../../framework/clk/index.ts';
export * from '../../framework/kernel/index.ts';
export * from '../helpers/clk-kunit.ts';
export { KUNIT_ASSERT_WITHIN_PPM, KUNIT_EXPECT_WITHIN_PPM } from '../helpers/ppm.ts';
