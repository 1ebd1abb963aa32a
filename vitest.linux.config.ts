import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['{kunit,framework,suites,tools,docs,scripts}/**/*.linux.test.ts'],
    globalSetup: 'tools/testing/build-first.ts',
    // The files share one build folder, and a kernel build takes every core.
    fileParallelism: false,
    testTimeout: 45 * 60_000,
    hookTimeout: 45 * 60_000,
  },
});
