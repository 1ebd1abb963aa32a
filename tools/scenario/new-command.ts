import { basename, dirname, relative } from 'node:path';
import { InputError } from '../../framework/input/input-error.ts';
import { EXIT } from '../io/exit-code.ts';
import { pathKind } from '../io/path-kind.ts';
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

/** A TypeScript string. */
const quoted = (text: string): string => `'${JSON.stringify(text).slice(1, -1).replaceAll("'", "\\'")}'`;

function boardSuiteTemplate(name: string, board: string): string {
  return `import { KUNIT_CASE, KUNIT_EXPECT_GT, type Kunit } from 'kunit-ts';
import { board_clk_get_kunit, board_clk_names, board_test_suite, KUNIT_EXPECT_WITHIN_PPM } from 'kunit-ts/board';
import { clk_get_rate, clk_round_rate } from 'kunit-ts/clk';

// Put the name of your own clock in place of this, the first that runs. "kunit tree BOARD --kernel TREE" lists them.
const firstClock = (test: Kunit) =>
  board_clk_names()
    .map((name) => board_clk_get_kunit(test, name))
    .find((clk) => clk_get_rate(clk) > 0) ?? null;

// Each case starts from a fresh copy of the booted board.
function offers_the_rate_that_it_has(test: Kunit): void {
  const clk = firstClock(test);
  const rate = clk_get_rate(clk);
  KUNIT_EXPECT_GT(test, rate, 0);
  KUNIT_EXPECT_WITHIN_PPM(test, clk_round_rate(clk, rate), rate, 10);
}

// While a fault is still there, list its case as KUNIT_CASE_KNOWN_FAULT(the_case, 'the reason').
export default board_test_suite({
  name: '${name}',
  board: ${quoted(board)},
  test_cases: [KUNIT_CASE(offers_the_rate_that_it_has)],
});
`;
}

/** A suite's paths count from its own folder. */
function asSeenFrom(file: string, board: string): string {
  return pathKind(board) === 'file' ? `./${relative(dirname(file), board)}` : board;
}

function shellWord(text: string): string {
  return /^[\w./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

export function writeNewTest(path: string, asSuite: boolean, board?: string): number {
  if (asSuite && path.endsWith('.clk')) throw new InputError('--ts writes a .ts file, not a .clk', { file: path });
  const extension = asSuite || path.endsWith('.ts') ? '.ts' : '.clk';
  const stem = path.endsWith(extension) ? path.slice(0, -extension.length) : path;
  if (/(^|\/)\.{0,2}$/.test(stem)) throw new InputError(`"${path}" is no name for a file; try: kunit new uart-rate`);
  if (board !== undefined && extension !== '.ts')
    throw new InputError('--board needs --ts; a scenario names its board in a line of its own: board NAME');
  if (board === '') throw new InputError('--board needs the name of a board, or the path of a devicetree');
  const name = basename(stem).replace(/[^\p{L}\p{N}_-]+/gu, '_');
  const file = stem + extension;
  const plain = extension === '.ts' ? suiteTemplate : scenarioTemplate;
  writeNew(file, board === undefined ? plain(name) : boardSuiteTemplate(name, asSeenFrom(file, board)));
  const command = `kunit run ${shellWord(file)}${board === undefined ? '' : ' --kernel TREE'}`;
  writeOut(`Wrote ${printable(file)}. Run it with: ${printable(command)}\n`);
  return EXIT.ok;
}
