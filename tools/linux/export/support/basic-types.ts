/**
 * The kernel's basic clock types. They are embedded and registered as a driver would do it, and not through
 * clk_hw_register_gate() and its like, which leave no way to change an op afterwards.
 */
import { c, type Piece } from './piece.ts';

/** A type that is its structure, the members of the spec that fill it, and its ops. */
function basicType(type: string, members: readonly string[], readOnlyFlag?: string): Piece {
  const ops = readOnlyFlag
    ? `tc->own_ops = spec->mode & ${readOnlyFlag} ? clk_${type}_ro_ops : clk_${type}_ops;`
    : `tc->own_ops = clk_${type}_ops;`;
  return {
    defines: [`add_${type}`],
    code: c`
static int add_${type}(struct test_clk *tc, struct clk_init_data *init)
{
	const struct clk_spec *spec = tc->spec;

	${members.map((member) => `tc->${type}.${member};`).join('\n\t')}
	${ops}

	return register_hw(tc, init, &tc->${type}.hw);
}`,
  };
}

/** Only the type's own registration checks that a HIWORD_MASK field fits, so it is asked. */
function tooWide(type: string, registration: string): Piece {
  return {
    defines: [`add_wide_${type}`],
    code: c`
/* For a field that reaches into the high word, which the kernel should refuse. */
static int add_wide_${type}(struct test_clk *tc, struct clk_init_data *init)
{
	const struct clk_spec *spec = tc->spec;
	struct clk_hw *hw;

	hw = clk_hw_register_${type}(NULL, init->name, ${registration});
	if (IS_ERR(hw))
		return PTR_ERR(hw);
	clk_hw_unregister_${type}(hw);

	return add_${type}(tc, init);
}`,
  };
}

const REGISTER = 'reg = fake_register(tc)';
const MODE = 'flags = spec->mode';
const copied = (...members: string[]): string[] => members.map((member) => `${member} = spec->${member}`);

export const BASIC_TYPE_PIECES: readonly Piece[] = [
  {
    defines: ['fake_register'],
    code: c`
static void __iomem *fake_register(struct test_clk *tc)
{
	return (void __force __iomem *)&tc->reg;
}`,
  },
  {
    defines: ['add_passthrough'],
    code: c`
static int add_passthrough(struct test_clk *tc, struct clk_init_data *init)
{
	return register_hw(tc, init, &tc->passthrough);
}`,
  },
  basicType('fixed_rate', ['fixed_rate = spec->rate', 'fixed_accuracy = spec->accuracy', MODE]),
  basicType('fixed_factor', copied('mult', 'div')),
  basicType('gate', [REGISTER, 'bit_idx = spec->bit', MODE]),
  basicType(
    'mux',
    [REGISTER, ...copied('shift'), 'mask = BIT_ULL(spec->width) - 1', 'table = spec->mux_table', MODE],
    'CLK_MUX_READ_ONLY',
  ),
  basicType(
    'divider',
    [REGISTER, ...copied('shift', 'width'), 'table = spec->div_table', MODE],
    'CLK_DIVIDER_READ_ONLY',
  ),
  basicType('multiplier', [REGISTER, ...copied('shift', 'width'), MODE]),
  {
    ...basicType('fractional_divider', [REGISTER, ...copied('mshift', 'mwidth', 'nshift', 'nwidth'), MODE]),
    includes: ['clk-fractional-divider.h'],
  },
  tooWide('gate', 'NULL, 0, fake_register(tc),\n\t\t\t\t  spec->bit, spec->mode, NULL'),
  tooWide('mux', 'NULL, 0, 0, fake_register(tc),\n\t\t\t\t spec->shift, spec->width, spec->mode, NULL'),
  tooWide('divider', 'NULL, 0, fake_register(tc),\n\t\t\t\t     spec->shift, spec->width, spec->mode, NULL'),
  {
    defines: ['add_composite'],
    code: c`
static int add_composite(struct test_clk *tc, struct clk_init_data *init)
{
	const struct clk_spec *spec = tc->spec;

	tc->mux.reg = fake_register(tc);
	tc->mux.shift = spec->mux_shift;
	tc->mux.mask = BIT_ULL(spec->mux_width) - 1;
	tc->divider.reg = fake_register(tc);
	tc->divider.shift = spec->div_shift;
	tc->divider.width = spec->div_width;
	tc->divider.flags = spec->mode;
	tc->gate.reg = fake_register(tc);
	tc->gate.bit_idx = spec->bit;

	tc->hw = clk_hw_register_composite(NULL, init->name, init->parent_names,
					   init->num_parents,
					   spec->has_mux ? &tc->mux.hw : NULL,
					   &clk_mux_ops,
					   spec->has_divider ? &tc->divider.hw : NULL,
					   &clk_divider_ops,
					   spec->has_gate ? &tc->gate.hw : NULL,
					   &clk_gate_ops, init->flags);
	if (IS_ERR(tc->hw))
		return PTR_ERR(tc->hw);
	tc->ops = &to_clk_composite(tc->hw)->ops;
	tc->unregister = clk_hw_unregister_composite;

	return 0;
}`,
  },
];
