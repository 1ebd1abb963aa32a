import { configDefaults, defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['{kunit,framework,suites,tools,docs,scripts}/**/*.test.ts'],
    exclude: [...configDefaults.exclude, '**/*.linux.test.ts'],
    globalSetup: 'tools/testing/build-first.ts',
    // Most tests start the real command, often several times, on machines that may be busy.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
