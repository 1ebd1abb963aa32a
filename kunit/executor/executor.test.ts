import { describe, expect, test } from 'vitest';
import { kunit } from '../../tools/testing/front-door.ts';
import { linesOf, runSource, suiteOf, suiteSource } from '../../tools/testing/suite-source.ts';

const said = (run) =>
  linesOf(run.stdout)
    .filter((line) => line.startsWith('>'))
    .map((line) => line.slice(1));

describe('hooks', () => {
  test('run in order around plain, async and parameterised cases', () => {
    const run = runSource(
      suiteSource(`
const order = [];
const note = (text) => async () => { await new Promise((done) => setTimeout(done, 1)); order.push(text); };
function each(test, value) { order.push(\`\${test.parent.priv} \${value} #\${test.param_index}\`); }
export default kunit_test_suite({
  name: 'demo', suite_init: note('suite_init'), init: note('init'), exit: note('exit'),
  suite_exit: () => order.forEach((text) => console.log('>' + text)),
  test_cases: [
    { name: 'plain', run_case: note('plain') },
    KUNIT_CASE_PARAM_WITH_INIT(each, function* (parent) { yield parent.priv.length; yield 9; }, (parent) => {
      parent.priv = 'bus';
      kunit_add_action(parent, note('param action'));
    }, note('param_exit')),
  ],
});`),
    );
    expect(said(run).join()).toBe(
      'suite_init,init,plain,exit,init,bus 3 #0,exit,init,bus 9 #1,exit,param_exit,param action',
    );
    expect(run.verdicts).toEqual(['ok plain', 'ok param-0', 'ok param-1', 'ok each', 'ok demo']);
  });

  test.each([
    ['exit', ['not ok c', 'not ok demo']],
    ['init', ['not ok c', 'not ok demo']],
    ['suite_init', ['not ok demo']],
    ['suite_exit', ['ok c', 'not ok demo']],
  ])('a throw in %s fails the run', (hook, verdicts) => {
    const run = runSource(suiteOf('function c() {}', { hooks: `${hook}() { throw new Error('broken hook'); }` }));
    expect(run).toMatchObject({ verdicts, status: 1, stdout: expect.stringContaining('Error: broken hook') });
  });

  test('a skip in init skips the case', () => {
    const run = runSource(
      suiteOf("function c(test) { KUNIT_FAIL(test, 'ran'); }", { hooks: "init: (test) => kunit_skip(test, 'no bus')" }),
    );
    expect(run).toMatchObject({ verdicts: ['ok c # SKIP no bus', 'ok demo # SKIP'], status: 0 });
  });
});

test('parameters may share a name, be absent, or come from a generator that breaks or never ends', () => {
  const run = runSource(
    suiteSource(`
function twins() {} function none() {} function broken() {} function endless() {}
export default kunit_test_suite({ name: 'demo', test_cases: [
  KUNIT_CASE_PARAM(twins, [1, 2], () => 'same'),
  KUNIT_CASE_PARAM(none, []),
  KUNIT_CASE_PARAM(broken, function* () { yield 1; throw new Error('no table'); }),
  KUNIT_CASE_PARAM(endless, function* () { for (;;) yield 1; }),
] });`),
  );
  expect(run.verdicts).toEqual([
    'ok same',
    'ok same',
    'ok twins',
    'ok none # SKIP no parameters',
    'not ok broken',
    'not ok endless',
    'not ok demo',
  ]);
  expect(run.stdout).toContain('more than the limit of 1000000 parameters');
});

describe('a known fault', () => {
  const known = (body, hooks = '') =>
    runSource(
      suiteSource(
        `function c(test) { ${body} }\nexport default kunit_test_suite({ name: 'demo', ${hooks} test_cases: [KUNIT_CASE_KNOWN_FAULT(c, 'not mended')] });`,
      ),
    );

  test.each(['KUNIT_ASSERT_EQ(test, 1, 2);', "WARN(true, 'unbalanced');", "throw new KernelOops('divide error');"])(
    'is skipped after %s',
    (body) => {
      expect(known(body)).toMatchObject({ verdicts: ['ok c # SKIP not mended', 'ok demo # SKIP'], status: 0 });
    },
  );

  test('fails once it passes', () => {
    expect(known('')).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('known fault (not mended), but it passes'),
    });
  });

  test('excuses neither a slip in the test nor a broken fixture', () => {
    expect(known('KUNIT_EXPECT_EQ(test, 1, 2); misspelt();').status).toBe(1);
    expect(known('KUNIT_EXPECT_EQ(test, 1, 2);', "init: (test) => KUNIT_FAIL(test, 'fixture'),").status).toBe(1);
  });
});

test('a kernel warning fails a case unless the case expects it', () => {
  const run = runSource(
    suiteOf(`
function unexpected() { WARN(true, 'already disabled'); }
function expected(test) { kunit_expect_warning(test, /already/); WARN(true, 'already disabled'); }
function one_too_many(test) { kunit_expect_warning(test); WARN(true, 'a'); WARN(true, 'b'); }
function another(test) { kunit_expect_warning(test, 'unprepared'); WARN(true, 'already disabled'); }
function none_came(test) { kunit_expect_warning(test); }
function plain_message() { printk('only a message'); }`),
  );
  expect(run.verdicts.slice(0, -1)).toEqual([
    'not ok unexpected',
    'ok expected',
    'not ok one_too_many',
    'not ok another',
    'not ok none_came',
    'ok plain_message',
  ]);
  expect(run.stdout).toMatch(/# unexpected: UNEXPECTED WARNING at demo.ts:2\n +WARNING: already disabled/);
  expect(run.stdout).toMatch(/FAILED at demo.ts:6\n +Expected a kernel warning, but none came/);
});

test.each([
  ["throw new Error('plain');", 'Error: plain'],
  ['throw undefined;', 'UNCAUGHT EXCEPTION'],
  ["throw new KernelOops('divide error');", 'Oops: divide error'],
  ["await Promise.reject(new Error('awaited'));", 'Error: awaited'],
  ["Promise.reject(new Error('floating'));", 'UNHANDLED REJECTION'],
  [
    "await new Promise((done) => setTimeout(() => { setTimeout(done); throw new Error('in a timer'); }));",
    'Error: in a timer',
  ],
  ['await new Promise(() => {});', 'nothing can settle'],
  ['const deeper = () => deeper() + 1; deeper();', 'Maximum call stack'],
  ['process.exit(0);', 'process.exit(0) was called'],
  ['try { process.exit(0); } catch {}', 'process.exit(0) was called'],
])('%s fails its own case, whose cleanup runs, and no other', (statement, cause) => {
  const run = runSource(
    suiteOf(`
function before() {}
async function culprit(test) { kunit_add_action(test, () => console.log('>released')); ${statement} }
function after() {}`),
  );
  expect(run).toMatchObject({ verdicts: ['ok before', 'not ok culprit', 'ok after', 'not ok demo'], status: 1 });
  expect(run.stdout).toContain(cause);
  expect(said(run)).toEqual(['released']);
});

test.each(['KUNIT_EXPECT_EQ(test, 1, 2)', "{ throw new Error('late'); }"])(
  'a timer that outlives its case and then does %s fails the run by name',
  (action) => {
    const run = runSource(suiteOf(`function hasty(test) { setTimeout(() => ${action}, 30); }`));
    expect(run.stderr).toContain('demo.hasty failed after it had ended');
    expect(run.status).toBe(1);
  },
);

test('a timer that never stops does not hold the run open', () => {
  expect(runSource(suiteOf('function leaky() { setInterval(() => {}, 10); }')).status).toBe(0);
});

test('what a test prints cannot pass for a result, and is cut if it floods', () => {
  const run = runSource(
    suiteOf(`console.log('ok 7 while loading');
function forger() { console.log('ok 9 forged'); process.stdout.write('not ok 9 forged\\n'); }
function flood(test) { for (let n = 0; n < 20000; n++) kunit_info(test, 'line'); }`),
  );
  expect(run.verdicts).toEqual(['ok forger', 'ok flood', 'ok demo']);
  expect(run.stdout.match(/# flood: line/g)).toHaveLength(10_000);
  expect(run.stdout).toContain('log cut at 10000 lines');
  expect(run.stderr).toContain('ok 7 while loading');
});

test.each([
  ['setTimeout(() => KUNIT_FAIL(test, "late"), 60_000)', 'a timer'],
  ['setInterval(() => {}, 10)', 'a timer'],
  ["void require('node:timers/promises').setTimeout(60_000)", 'a timer'],
  ["require('node:fs').watch('.')", 'a file watcher'],
  ["require('node:net').createServer().listen('server.sock')", 'a server'],
  ["require('node:child_process').spawn('cat')", 'a child process'],
])('%s is named when a case leaves it pending', (statement, kind) => {
  const run = runSource(suiteOf(`function tidy() {}\nfunction hasty(test) { ${statement}; }`));
  expect(run.stdout).toContain(`# hasty: left pending: ${kind} from demo.ts:2`);
  expect(run.stdout).not.toContain('tidy: left');
  expect(run).toMatchObject({ status: 0, stderr: expect.stringContaining(`demo.hasty left ${kind} from demo.ts:2`) });
});

test('work that is dropped fails the run under --fail_on_leftovers, and work that is over or let go is not named', () => {
  const strictly = (body) => runSource(suiteOf(`async function c(test) { ${body} }`), ['--fail_on_leftovers']);
  expect(strictly('setTimeout(() => {}, 60_000);').status).toBe(1);
  const tidy = strictly(`
    clearTimeout(setTimeout(() => {}, 60_000));
    setInterval(() => {}, 10).unref();
    await require('node:fs/promises').readFile('demo.ts');
    await new Promise((done) => require('node:child_process').exec('true', done));
    const server = require('node:net').createServer().listen('server.sock');
    kunit_add_action(test, () => server.close());`);
  expect(tidy.status).toBe(0);
  expect(tidy.stdout + tidy.stderr).not.toContain('pending');
});

test('a case of two seconds is told to be marked slow, unless it is', () => {
  const run = runSource(
    suiteSource(`const clock = process.uptime;
let skew = 0;
process.uptime = () => clock() + skew / 1000;
function quick() { skew += 100; } function unmarked() { skew += 2100; } function marked() { skew += 2100; }
export default kunit_test_suite({ name: 'demo', test_cases: [KUNIT_CASE(quick), KUNIT_CASE(unmarked), KUNIT_CASE_SLOW(marked)] });`),
  );
  expect(linesOf(run.stdout).filter((line) => line.includes('marked slow'))).toEqual([
    expect.stringMatching(/^# unmarked: Test should be marked slow \(runtime: \d+\.\d{9}s\)$/),
  ]);
});

test('a slow case has three times the timeout, and a case overrides its suite', () => {
  const run = runSource(
    suiteSource(`const hangs = () => new Promise(() => setInterval(() => {}, 1000));
export default kunit_test_suite({ name: 'demo', attr: { speed: 'very_slow' }, test_cases: [KUNIT_CASE_SLOW(hangs)] });`),
    ['--timeout=0.5'],
  );
  expect(run.stdout).toContain('# hangs: timed out after 1.5 s');
});

test.each(['kunit_mark_skipped', 'kunit_skip'])('%s in suite_init skips the whole suite', (skip) => {
  const hooks = `suite_init: (suite) => ${skip}(suite, 'no %s', 'bus'), suite_exit() { throw new Error('ran'); }`;
  const run = runSource(suiteOf("function c(test) { KUNIT_FAIL(test, 'ran'); }", { hooks }));
  expect(run).toMatchObject({ verdicts: ['ok demo # SKIP no bus'], status: 0 });
});

test('param_init may register the parameters as an array', () => {
  const run = runSource(
    suiteSource(`function even(test, n) { KUNIT_EXPECT_EQ(test, n % 2, 0); }
const from = (init) => KUNIT_CASE_PARAM_WITH_INIT(even, kunit_array_gen_params, init, null);
export default kunit_test_suite({ name: 'demo', test_cases: [
  from((parent) => kunit_register_params_array(parent, [2, 3], (test, n) => test.name + n)),
  from((parent) => kunit_register_params_array(parent, [2, 3], 1, null)),
] });`),
  );
  expect(run.verdicts).toEqual(['ok even2', 'not ok even3', 'not ok even', 'ok param-0', 'ok even', 'not ok demo']);
});

test('suppressed warnings are counted, and only while they are suppressed', () => {
  const run = runSource(
    suiteOf(`const warn = () => WARN(true, 'x');
function counted(test) { kunit_warning_suppress(test, () => { warn(); warn(); KUNIT_EXPECT_SUPPRESSED_WARNING_COUNT(test, 2); }); }
async function awaited(test) { await kunit_warning_suppress(test, async () => { await 0; warn(); }); KUNIT_EXPECT_FALSE(test, kunit_has_active_suppress_warning()); }
function by_handle(test) { const w = kunit_start_suppress_warning(test); warn(); kunit_end_suppress_warning(test, w); KUNIT_EXPECT_EQ(test, kunit_suppressed_warning_count(w), 1); }
function miscounted(test) { kunit_warning_suppress(test, () => KUNIT_ASSERT_SUPPRESSED_WARNING_COUNT(test, 1)); }
function afterwards(test) { kunit_warning_suppress(test, () => {}); warn(); }
function outside(test) { KUNIT_EXPECT_SUPPRESSED_WARNING_COUNT(test, 0); }
function nested(test) { kunit_warning_suppress(test, () => kunit_warning_suppress(test, () => {})); }`),
  );
  expect(run.verdicts.filter((line) => line.startsWith('ok'))).toEqual(['ok counted', 'ok awaited', 'ok by_handle']);
  expect(run.stdout).toContain('KUNIT_SUPPRESSED_WARNING_COUNT() == 0');
});

test("a resource's free is read when it goes, and only a missing name is refused", () => {
  const run = runSource(
    suiteOf(`const add = (test, free) => { const resource = {}; kunit_add_resource(test, null, () => console.log('>first'), resource, 1); resource.free = free; };
function cleared(test) { add(test, null); }
function replaced(test) { add(test, ({ data }) => console.log('>second ' + data)); }
function names(test) { console.log('>' + ['', '', null].map((name) => kunit_add_named_resource(test, null, null, {}, name, 1))); }`),
  );
  expect(said(run)).toEqual(['second 1', '0,-17,-22']);
});

test('a suite with no cases has a header and is skipped, and its log reads back so', () => {
  const run = runSource(suiteOf(''));
  expect(run).toMatchObject({ status: 0, stdout: expect.stringMatching(/ {4}1\.\.0\nok 1 demo # SKIP/) });
  expect(kunit(['parse'], { input: run.stdout })).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('skipped: 1'),
  });
});
