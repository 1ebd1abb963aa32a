// Installs the package in each way that users do, and tries the main jobs on each copy.
// It reads the last commit for the git installs, and the working tree for the packed ones.
import { spawnSync } from 'node:child_process';
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { checkOtherHosts } from './check-other-hosts.ts';

const root = fileURLToPath(new URL('..', import.meta.url));
const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'kunit-install-')));
// Under `npm run`, these would point the inner npm back at the checkout.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(config_(local_)?prefix|package_)/.test(name)),
);

const PROJECT = {
  'package.json': '{ "name": "board", "private": true, "type": "module" }',
  'tsconfig.json':
    '{ "compilerOptions": { "strict": true, "module": "nodenext", "target": "es2023", "noEmit": true, "allowImportingTsExtensions": true, "types": [] } }',
  'src/rate.ts': 'export const half = (rate: number): number => rate / 2;\n',
  'board.clk':
    'case halves\n  clock osc fixed-rate rate=24MHz\n  clock half fixed-factor parents=osc div=2\n  clk_get_rate half => 12MHz\n',
  'board.dts': '/dts-v1/;\n/ { osc { compatible = "fixed-clock"; #clock-cells = <0>; clock-frequency = <1>; }; };\n',
  'osc.ts': `import { KUNIT_ASSERT_NOT_ERR_OR_NULL, KUNIT_CASE, KUNIT_EXPECT_EQ, KUNIT_EXPECT_NULL, type Kunit, kunit_add_action, kunit_test_suite } from 'kunit-ts';
import { clk_hw_get_rate, clk_hw_register_fixed_rate, clk_hw_unregister_fixed_rate, MHZ } from 'kunit-ts/clk';
import { of_find_node_by_path } from 'kunit-ts/of';
import { half } from './src/rate.ts';

function runs_at_12_mhz(test: Kunit): void {
  const hw = clk_hw_register_fixed_rate(null, 'osc', null, 0, half(24 * MHZ));
  // @ts-expect-error: it may be an error until it is asserted not to be
  const early = () => clk_hw_get_rate(hw);
  KUNIT_ASSERT_NOT_ERR_OR_NULL(test, hw);
  kunit_add_action(test, clk_hw_unregister_fixed_rate, hw);
  KUNIT_EXPECT_EQ(test, clk_hw_get_rate(hw), 12 * MHZ);
  KUNIT_EXPECT_EQ(test, early(), 12 * MHZ);
  KUNIT_EXPECT_NULL(test, of_find_node_by_path('/osc'));
}

export default kunit_test_suite({ name: 'osc', test_cases: [KUNIT_CASE(runs_at_12_mhz)] });
`,
};

/** Arguments, and what the output must hold. */
const JOBS: [args: string[], wanted: string][] = [
  [['run', '--kunitconfig=clk'], '[PASSED] clk_test_get_rate'],
  [['run', '--kunitconfig=conformance', 'kernel-faults'], '[PASSED] sibling_rate_moves'],
  [['run', 'osc.ts', 'board.clk'], 'Ran 2 tests: passed: 2'],
  [['run', 'osc.ts', '--coverage_include=src', '--coverage_min=100'], 'Coverage: 100% of lines'],
  [['run', 'osc.ts', '--coverage_include=framework/clk', '--coverage_min=10'], 'fixed-rate.ts'],
  [['tree', 'board.clk', '--svg'], '<svg'],
  [['dt', 'check', 'board.dts'], ''],
  [['fuzz', '--seed=1', '--runs=5', '--law=counts-balance'], ''],
];

function run(command: string, args: string[], cwd: string, wanted = ''): string {
  const { status, stdout, stderr, error } = spawnSync(command, args, {
    cwd,
    env,
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
  if (status === 0 && stdout.includes(wanted)) return stdout;
  throw new Error(
    `${command} ${args.join(' ')} (exit ${status}, wanted "${wanted}")\n${error ?? ''}${stdout?.slice(-3000)}${stderr}`,
  );
}

function snapshot(folder: string): string {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .map((name) => `${name} ${statSync(join(folder, name)).mtimeMs}`)
    .join('\n');
}

function check(name: string, spec: string, globalFlag?: string): void {
  const global = globalFlag !== undefined;
  const [project, prefix] = [join(scratch, name), join(scratch, `${name}-prefix`)];
  mkdirSync(join(project, 'src'), { recursive: true });
  for (const [file, text] of Object.entries(PROJECT)) writeFileSync(join(project, file), text);
  run('npm', ['install', '--prefer-offline', ...(global ? [globalFlag, `--prefix=${prefix}`] : []), spec], project);

  const modules = join(global ? join(prefix, 'lib') : project, 'node_modules');
  const installed = join(modules, 'kunit-ts');
  const before = snapshot(installed);
  const { devDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const { packages } = JSON.parse(readFileSync(join(root, 'package-lock.json'), 'utf8'));
  const forDevelopmentOnly = Object.keys(devDependencies).filter((name) => packages[`node_modules/${name}`].dev);
  const present = readdirSync(modules, { recursive: true });
  const stray = forDevelopmentOnly.find((dependency) =>
    present.some((path) => `node_modules/${path}`.endsWith(`node_modules/${dependency}`)),
  );
  if (stray) throw new Error(`${name}: the development dependency ${stray} was installed`);

  const kunit = global ? join(prefix, 'bin/kunit') : join(modules, '.bin/kunit');
  for (const [args, wanted] of JOBS) run(kunit, args, project, wanted);
  // An editor finds a global copy's types through a link, as `npm link kunit-ts` makes.
  if (global) symlinkSync(modules, join(project, 'node_modules'));
  run(join(root, 'node_modules/.bin/tsc'), [], project);
  if (snapshot(installed) !== before) throw new Error(`${name}: something was written inside the package`);
  console.log(`ok ${name}`);
}

try {
  const packed = run('npm', ['pack', '--silent', `--pack-destination=${scratch}`], root);
  const tarball = join(scratch, packed.trim().split('\n').at(-1) ?? '');
  const gitUrl = `git+${pathToFileURL(root).href}`;
  check('packed-project', tarball);
  const { devDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const hosts = ['tsx', 'vitest'].map((name) => `${name}@${devDependencies[name]}`);
  await checkOtherHosts(join(scratch, 'packed-project'), hosts, run, env);
  check('packed-global', tarball, '--global');
  check('git-project', gitUrl);
  check('git-global', gitUrl, '--global');
  check('git-location-global', gitUrl, '--location=global');
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
