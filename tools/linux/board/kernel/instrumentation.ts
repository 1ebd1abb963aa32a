/** The flags with which the agent sees the locks, memory, pauses and shifts of a driver or of the clock framework. */

import { join } from 'node:path';
import { readC } from '../../build/c-source.ts';
import { readConfig } from '../../build/kernel-config.ts';
import type { BuiltKernel } from '../../build/spec.ts';
import { isFramework } from '../../tree/framework.ts';
import { generatedFile } from './api-table.ts';

/** Each access is a call, since agent/c/sanitizer.c keeps a shadow of its own. So the stack can have no redzones. */
const ADDRESS_CHECKS = ['asan-instrumentation-with-call-threshold=0', 'asan-stack=0', 'asan-globals=1'];

/** An option that the base kernel has does the same for every file, and is left to do it. */
export function instrumentation({ objects }: BuiltKernel, buildDir: string): (file: string) => string[] {
  const config = readConfig(join(objects, '.config'));
  const has = (option: string): boolean => config.get(`CONFIG_${option}`) === 'y';
  const addresses = has('CC_IS_CLANG')
    ? ADDRESS_CHECKS.flatMap((setting) => ['-mllvm', `-${setting}`])
    : [...ADDRESS_CHECKS.map((setting) => `--param=${setting}`), '-fsanitize-sections=.init.rodata,.init.data'];
  const flags = [
    // From the build folder, so that its objects serve any installation.
    `-include${generatedFile('instrument.h', readC('agent/c/instrument.h'), buildDir)}`,
    ...(has('KASAN') ? [] : ['-fsanitize=kernel-address', ...addresses]),
    ...(has('UBSAN') ? [] : [`-fsanitize=shift-exponent,${has('CC_IS_CLANG') ? 'array-bounds' : 'bounds-strict'}`]),
  ];
  return (file) => (isFramework(file) ? flags : [...flags, '-DBOARD_GUARDS_HEAP']);
}
