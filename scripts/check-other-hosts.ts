// Part of the install check: a project that has the package runs one suite under tsx and Vitest, and debugs it.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { debug } from '../tools/testing/debug-client.ts';

type Run = (command: string, args: string[], cwd: string, wanted?: string) => string;

/** `project` holds the passing suite `osc.ts`. `tools` are the packages of tsx and Vitest. */
export async function checkOtherHosts(
  project: string,
  tools: string[],
  run: Run,
  env: NodeJS.ProcessEnv,
): Promise<void> {
  const bin = (name: string): string => join(project, 'node_modules/.bin', name);
  run('npm', ['install', '--prefer-offline', '--save-dev', ...tools], project);
  run(bin('tsx'), ['osc.ts'], project, 'ok 1 runs_at_12_mhz');

  const bridge = "import { describeKunit } from 'kunit-ts/vitest';\nimport osc from './osc.ts';\ndescribeKunit(osc);\n";
  writeFileSync(join(project, 'osc.test.ts'), bridge);
  run(bin('vitest'), ['run', '--reporter=tap-flat'], project, '\nok 1 - osc.test.ts > osc > runs_at_12_mhz');

  const line =
    readFileSync(join(project, 'osc.ts'), 'utf8')
      .split('\n')
      .findIndex((text) => text.includes('kunit_add_action(')) + 1;
  const breakpoint = { file: 'osc.ts', line, expression: 'early()' };
  const debugged = await debug([bin('kunit'), 'run', '--inspect-brk=0', 'osc.ts'], project, env, breakpoint);
  if (debugged.status !== 0 || debugged.values.join() !== '12000000') {
    throw new Error(`the debugger did not stop at osc.ts:${line}: ${JSON.stringify(debugged)}`);
  }
  console.log('ok tsx, Vitest and a debugger');
}
