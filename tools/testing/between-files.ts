/** Test files share their process and its modules, so each gets a fresh kernel and leaves no stub behind. */
import { afterAll, vi } from 'vitest';
import { Kernel, switchKernel } from '../../framework/kernel/state.ts';

switchKernel(new Kernel());

afterAll(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
  vi.useRealTimers();
});
