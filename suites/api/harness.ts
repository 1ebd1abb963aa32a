/** `kunit-ts`, as Node and tsx load it. */
import { runEntrySuites } from '../../kunit/hosts/program.ts';
import { kernelEnvironment } from '../environment.ts';
import { MODEL } from '../model-info.ts';

export * from '../../kunit/index.ts';

void runEntrySuites(MODEL, kernelEnvironment);
