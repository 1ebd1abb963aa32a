import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, onTestFinished, test, vi } from 'vitest';
import { debug } from '../../testing/debug-client.ts';
import { BIN, CLEAN_ENV, kunit, scratch, startKunit } from '../../testing/front-door.ts';
import { suiteOf } from '../../testing/suite-source.ts';

const FILES = {
  'demo.ts': suiteOf(`interface Rate {
  hz: number;
}
function c(test) {
  const rate: Rate = { hz: 24 };
  KUNIT_EXPECT_EQ(test, rate.hz, 24);
}`),
  // What an editor's debug terminal has each Node process load first.
  'terminal.cjs':
    "if (require('node:worker_threads').isMainThread) require('node:inspector').open(0, '127.0.0.1', true);",
};
const RUN = [BIN, 'run', 'demo.ts', '--timeout=0.2'];

test.each([
  ['kunit run --inspect-brk', [...RUN, '--inspect-brk=0'], {}, false],
  ['node --inspect-brk', ['--inspect-brk=0', ...RUN], {}, true],
  ['a debug terminal', RUN, { NODE_OPTIONS: '--require=./terminal.cjs' }, true],
])('%s stops at a line of the .ts file, for longer than the timeout', async (_, args, env, asEditor) => {
  const breakpoint = { file: 'demo.ts', line: 6, expression: 'rate.hz', pauseMs: 600, asEditor };
  const run = await debug([process.execPath, ...args], scratch(FILES), { ...CLEAN_ENV, ...env }, breakpoint);
  expect(run).toMatchObject({ status: 0, values: [24], stdout: expect.stringContaining('[PASSED] c') });
});

test.each([
  [['--inspect-brk=0'], {}],
  [[], { NODE_OPTIONS: '--inspect-brk=0' }],
])('a debugger that does not attach to threads holds nothing up: %j %j', async (flags, env) => {
  const breakpoint = { file: 'demo.ts', line: 6, expression: 'rate.hz' };
  const run = await debug([process.execPath, ...flags, ...RUN], scratch(FILES), { ...CLEAN_ENV, ...env }, breakpoint);
  expect(run).toMatchObject({ status: 0, stdout: expect.stringContaining('[PASSED] c') });
});

test('Ctrl-C ends the wait for a debugger', async () => {
  const { child, output, ended } = startKunit(['run', 'demo.ts', '--inspect-brk=0'], { cwd: scratch(FILES) });
  await vi.waitFor(() => expect(output.stderr).toContain('ws://'), 60_000);
  child.kill('SIGINT');
  expect(await ended).not.toBe(0);
}, 70_000);

test('an address that is taken, or is none, is refused', async () => {
  const server = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  const attempt = (address) => kunit(['run', `--inspect-brk=${address}`, 'demo.ts'], { cwd: scratch(FILES) });
  expect(attempt(server.address().port)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('no debugger can attach'),
  });
  expect(attempt('99999')).toMatchObject({ status: 2, stderr: expect.stringContaining('write PORT or HOST:PORT') });
});
