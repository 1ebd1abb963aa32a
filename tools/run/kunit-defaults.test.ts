import { expect, test } from 'vitest';
import { runSource, suiteOf, suiteSource } from '../testing/suite-source.ts';

const SOURCE = suiteSource(`function quick() {} function slow() {} function other() {}
export default kunit_test_suite({ name: 'demo', test_cases: [KUNIT_CASE(quick), KUNIT_CASE_SLOW(slow), KUNIT_CASE(other)] });`);
const ONLY_DEMO = '--kunitconfig=/dev/null';
const option = (setting) => ['--kconfig_add=CONFIG_KUNIT=y', `--kconfig_add=CONFIG_KUNIT_DEFAULT_${setting}`];

test.each([
  [option('FILTER_GLOB="demo.q*"'), ['ok quick']],
  [[...option('FILTER_GLOB="demo.q*"'), 'demo.other'], ['ok other']],
  [
    [...option('FILTER="speed=slow"'), ...option('FILTER_ACTION="skip"')],
    ['ok quick # SKIP', 'ok slow', 'ok other # SKIP'],
  ],
])('%j runs %j', (flags, verdicts) => {
  expect(runSource(SOURCE, [ONLY_DEMO, ...flags]).verdicts).toEqual([...verdicts, 'ok demo']);
});

test.each([[option('TIMEOUT=1')], [[...option('TIMEOUT=200'), '--kernel_args=kunit.timeout=1']]])(
  '%j limits a case',
  (flags) => {
    const run = runSource(suiteOf('function hangs() { return new Promise(() => setInterval(() => {}, 100)); }'), [
      ONLY_DEMO,
      ...flags,
    ]);
    expect(run).toMatchObject({ status: 1, stdout: expect.stringContaining('timed out after 1 s') });
  },
);
