/** `kunit-ts/board`: suites that run on a board's real drivers. */
export { board_address } from '../board/addresses.ts';
export * from '../board/calls.ts';
export * from '../board/clocks.ts';
export { type Bug, board_conduct, type Conduct, type Kept } from '../board/conduct.ts';
export {
  type BoardStart,
  board_test_suite,
  type FailingCall,
  type RegisterValue,
  type StuckBits,
} from '../board/start.ts';
export { KUNIT_ASSERT_WITHIN_PPM, KUNIT_EXPECT_WITHIN_PPM } from '../helpers/ppm.ts';
