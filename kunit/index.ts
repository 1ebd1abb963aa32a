/** `kunit-ts`: the harness. */
export { kunit_add_action, kunit_add_action_or_reset, kunit_release_action, kunit_remove_action } from './actions.ts';
export * from './assertions/assert.ts';
export * from './assertions/expect.ts';
export * from './assertions/fail.ts';
export * from './assertions/throws.ts';
export * from './define-case.ts';
export { kunit_test_suite, kunit_test_suites } from './define-suite.ts';
export * from './log.ts';
export * from './params-array.ts';
export * from './resources.ts';
export * from './static-stub.ts';
export type { KunitAttributes, KunitCase, KunitSuite } from './suite.ts';
export * from './suppress-warnings.ts';
export type { Kunit } from './test.ts';
export { kunit_expect_warning } from './warnings.ts';
