/**
 * A few functions for the end of our copy of drivers/clk/clk.c, where they can see what the core keeps private.
 * They let a run on the kernel make the checks that an exported suite has to leave out.
 */
import { PROBED_MEMBERS } from '../export/field-checks.ts';

export const PROBE_HEADER_FILE = 'kunit-ts-probe.h';

const STEP_MARK = 'kunit-ts: step on line ';

const FUNCTIONS = [
  ['void clk_probe_step(int line)', `pr_info("${STEP_MARK}%d\\n", line);`],
  // It is an __init function, and built-in suites run before those are freed.
  ['void __ref clk_probe_disable_unused(void)', 'clk_disable_unused();'],
  ...Object.values(PROBED_MEMBERS).map((member) => [
    `unsigned long clk_probe_${member}(const struct clk_hw *hw)`,
    `return hw->core->${member};`,
  ]),
];

const OPERATORS = { EQ: '==', NE: '!=', LT: '<', LE: '<=', GT: '>', GE: '>=' };

const redefine = (macro: string, parameters: string, body: string): string =>
  `#undef KUNIT_EXPECT_${macro}\n#define KUNIT_EXPECT_${macro}(test, ${parameters}) ${body}\n`;

/**
 * KUnit's expectations expand to so much code that a file of recorded cases takes a gigabyte to compile.
 * These make the same comparisons and print the same messages, from one function.
 */
const LEAN_EXPECTATIONS = String.raw`
static noinline __maybe_unused __printf(4, 5) void
lean_expect(struct kunit *test, int line, bool holds, const char *format, ...)
{
	va_list args;
	struct va_format message = { .fmt = format, .va = &args };

	if (holds)
		return;
	kunit_set_failure(test);
	kunit_err(test, "EXPECTATION FAILED at %s:%d\n", __BASE_FILE__, line);
	va_start(args, format);
	pr_err("    Expected %pV\n", &message);
	va_end(args);
}

#define LEAN_COMPARE(test, actual, op, wanted, text, actual_text) ({ \
	const typeof(actual) _value = (actual); \
	lean_expect(test, __LINE__, _value op (wanted), "%s, but\n        %s == %lld (0x%llx)", \
		    text, actual_text, (long long)_value, (long long)_value); \
})
${Object.entries(OPERATORS)
  .map(([macro, op]) => redefine(macro, 'a, b', `LEAN_COMPARE(test, a, ${op}, b, #a " ${op} " #b, #a)`))
  .join('')}
${redefine('TRUE', 'a', 'lean_expect(test, __LINE__, a, "%s to be true, but is false", #a)')}
${redefine('FALSE', 'a', 'lean_expect(test, __LINE__, !(a), "%s to be false, but is true", #a)')}
${redefine(
  'STREQ',
  'a, b',
  String.raw`({ const char *_text = (a); \
	lean_expect(test, __LINE__, !strcmp(_text, b), "%s == %s, but\n        %s == \"%s\"", #a, #b, #a, _text); })`,
)}`;

const PROTOTYPES = FUNCTIONS.map(([head]) => `${head};\n`).join('');

/** For the suites, which include it last. */
export const PROBE_HEADER = PROTOTYPES + LEAN_EXPECTATIONS;

export const PROBE = `\n${PROTOTYPES}${FUNCTIONS.map(([head, body]) => `${head} { ${body} }\n`).join('')}`;

/** The scenario's line, if this line of the kernel's log tells of a step that begins. */
export function markedStep(text: string): number | undefined {
  const at = text.indexOf(STEP_MARK);
  return at < 0 ? undefined : Number.parseInt(text.slice(at + STEP_MARK.length), 10);
}
