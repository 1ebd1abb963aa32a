import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['{kunit,framework,suites,tools,docs,scripts}/**/*.linux.test.ts'],
    globalSetup: 'tools/testing/build-first.ts',
    // Most tests wait on one process at a time, so a second file has a core to build on. Builds take turns by their locks.
    maxWorkers: 2,
    testTimeout: 45 * 60_000,
    hookTimeout: 45 * 60_000,
  },
});
