import { basename } from 'node:path';
import { InputError } from '../../framework/input/input-error.ts';
import { EXIT } from '../io/exit-code.ts';
import { printable } from '../io/printable.ts';
import { writeOut } from '../io/streams.ts';
import { writeNew } from '../io/write-file.ts';

function scenarioTemplate(name: string): string {
  return `# Put your clocks and calls in place of these. "kunit record FILE --write" fills in
# what each step does, and "kunit explain FILE" tells why.
# While the fault is still there, write: case NAME xfail REASON
case ${name}
  clock pll pll rate=24MHz max=1GHz step=1MHz
  clock div divider parents=pll width=4 flags=SET_RATE_PARENT
  clk_get consumer div
  clk_set_rate consumer 48MHz => 0
    events set_rate(pll,48MHz) set_rate(div,48MHz)
    expect div rate=48MHz parent=pll
`;
}

function suiteTemplate(name: string): string {
  return `import { KUNIT_ASSERT_EQ, KUNIT_ASSERT_NOT_ERR_OR_NULL, KUNIT_CASE, KUNIT_EXPECT_EQ, type Kunit, kunit_test_suite } from 'kunit-ts';
import { type Clk, type ClkHw, clk_get_rate, clk_hw_get_clk_kunit, clk_hw_register_kunit, clk_set_rate, MHZ } from 'kunit-ts/clk';

// Put your driver's ops in place of these. What the *_kunit helpers make is released when the case ends.
function registerPll(test: Kunit): Clk {
  let programmed = 24 * MHZ;
  const hw: ClkHw = {
    init: {
      name: 'pll',
      ops: {
        recalc_rate: () => programmed,
        determine_rate(_hw, req) {
          req.rate -= req.rate % MHZ;
          return 0;
        },
        set_rate(_hw, rate) {
          programmed = rate;
          return 0;
        },
      },
    },
  };
  KUNIT_ASSERT_EQ(test, clk_hw_register_kunit(test, null, hw), 0);
  const clk = clk_hw_get_clk_kunit(test, hw, 'consumer');
  KUNIT_ASSERT_NOT_ERR_OR_NULL(test, clk);
  return clk;
}

function gets_the_rate_it_asks_for(test: Kunit): void {
  const clk = registerPll(test);
  KUNIT_ASSERT_EQ(test, clk_set_rate(clk, 48 * MHZ), 0);
  KUNIT_EXPECT_EQ(test, clk_get_rate(clk), 48 * MHZ);
}

// While a fault is still there, list its case as KUNIT_CASE_KNOWN_FAULT(the_case, 'the reason').
export default kunit_test_suite({
  name: '${name}',
  test_cases: [KUNIT_CASE(gets_the_rate_it_asks_for)],
});
`;
}

function shellWord(text: string): string {
  return /^[\w./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

export function writeNewTest(path: string, asSuite: boolean): number {
  if (asSuite && path.endsWith('.clk')) throw new InputError('--ts writes a .ts file, not a .clk', { file: path });
  const extension = asSuite || path.endsWith('.ts') ? '.ts' : '.clk';
  const stem = path.endsWith(extension) ? path.slice(0, -extension.length) : path;
  if (/(^|\/)\.{0,2}$/.test(stem)) throw new InputError(`"${path}" is no name for a file; try: kunit new uart-rate`);
  const name = basename(stem).replace(/[^\p{L}\p{N}_-]+/gu, '_');
  const file = stem + extension;
  writeNew(file, extension === '.ts' ? suiteTemplate(name) : scenarioTemplate(name));
  writeOut(`Wrote ${printable(file)}. Run it with: kunit run ${printable(shellWord(file))}\n`);
  return EXIT.ok;
}
