// Runs the command's bundle once, and writes the code that V8 compiled on the way to descriptor 3.
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Script } from 'node:vm';

const [bundle = '', buildDir = ''] = process.argv.slice(2);
const script = new Script(readFileSync(bundle, 'utf8'), { filename: basename(bundle) });
const module = { exports: {} as typeof import('../tools/cli/main.ts') };
script.runInThisContext()(module, createRequire(bundle), pathToFileURL(bundle).href);
// With a user's suite in it, the run leaves V8's flags alone, as the saved code needs.
const suite = join(buildDir, 'suite.ts');
writeFileSync(suite, "export default { name: 's', test_cases: [{ name: 'c', run_case() {} }] };");
await module.exports.main(['run', suite, 's.*', '--kunitconfig=kunit', `--build_dir=${buildDir}`]);
await module.exports.main(['parse', join(buildDir, 'test.log')]);
writeFileSync(3, script.createCachedData());
