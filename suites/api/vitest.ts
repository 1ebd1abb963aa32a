/** `kunit-ts/vitest`: KUnit suites as Vitest tests. */
import { describeSuites } from '../../kunit/hosts/vitest.ts';
import { kernelEnvironment } from '../environment.ts';

const TIMEOUT_SECONDS = 30;

export interface DescribeKunitOptions {
  /** Kernel parameters, such as `clk_ignore_unused`. */
  readonly kernelArgs?: readonly string[];
  /** Fail a case that leaves a clock or device behind. */
  readonly failOnLeftovers?: boolean;
  /** How long to wait for an async case; 0 is no limit. */
  readonly timeoutSeconds?: number;
}

/** `suites` is a suite, a list of suites, a module that exports some, or the modules from `import.meta.glob`. */
export function describeKunit(suites: object, options: DescribeKunitOptions = {}): void {
  const { kernelArgs, failOnLeftovers, timeoutSeconds = TIMEOUT_SECONDS } = options;
  const environment = kernelEnvironment(kernelArgs);
  describeSuites(suites, { environment, failOnLeftovers, timeoutSeconds, remark: (text) => console.warn(text) });
}
