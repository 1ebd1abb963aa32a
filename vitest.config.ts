import { readdirSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { defineConfig } from 'vitest/config';

const files = ['kunit', 'framework', 'suites', 'tools', 'docs', 'scripts']
  .flatMap((top) =>
    readdirSync(join(import.meta.dirname, top), { recursive: true, encoding: 'utf8' }).map((name) => join(top, name)),
  )
  .filter((file) => /(?<!\.linux)\.test\.ts$/.test(file));

/** A mock works only in modules that are loaded afresh. The other files save a process and its imports each. */
const mocks = (file: string): boolean => readFileSync(join(import.meta.dirname, file), 'utf8').includes('vi.mock(');

const project = (name: string, isolate: boolean) => ({
  test: {
    name,
    isolate,
    include: files.filter((file) => mocks(file) === isolate),
    setupFiles: 'tools/testing/between-files.ts',
    // Most tests start the real command, often several times, on machines that may be busy.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});

export default defineConfig({
  test: {
    globalSetup: 'tools/testing/build-first.ts',
    // Vitest would keep one core for itself, which on two cores halves the speed. Some tests only wait, as for a hang.
    maxWorkers: availableParallelism() + 1,
    projects: [project('shared', false), project('isolated', true)],
  },
});
