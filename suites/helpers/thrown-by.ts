import { KUNIT_EXPECT_TRUE_MSG, type Kunit } from '../../kunit/index.ts';
import { TestAbort } from '../../kunit/running-test.ts';

/** What `work` throws, as text: "KernelOops: …" for what would crash the kernel. Null if it returns. */
export function thrownBy(work: () => unknown): string | null {
  try {
    work();
    return null;
  } catch (error) {
    if (error instanceof TestAbort) throw error;
    return String(error);
  }
}

export function expectThrown(test: Kunit, work: () => unknown, pattern: RegExp): void {
  const thrown = thrownBy(work) ?? 'nothing';
  KUNIT_EXPECT_TRUE_MSG(test, pattern.test(thrown), 'wanted %s, and %s was thrown', String(pattern), thrown);
}
