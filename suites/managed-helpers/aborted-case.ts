/** Runs `setUp` in a case of its own, which a failed ASSERT then ends. Returns once that case has cleaned up. */
import { KUNIT_ASSERT_STREQ, KUNIT_ASSERT_TRUE, type Kunit } from '../../kunit/index.ts';
import { runInnerCase } from '../helpers/inner-case.ts';

export async function inAbortedCase(test: Kunit, setUp: (inner: Kunit) => void): Promise<void> {
  let finished = false;
  const { status } = await runInnerCase(test, (inner) => {
    setUp(inner);
    finished = true;
    KUNIT_ASSERT_TRUE(inner, false);
  });
  KUNIT_ASSERT_TRUE(test, finished);
  KUNIT_ASSERT_STREQ(test, status, 'failed');
}
