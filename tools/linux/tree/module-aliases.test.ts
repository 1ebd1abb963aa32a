import fc from 'fast-check';
import { expect, test } from 'vitest';
import { moduleAliases } from './module-aliases.ts';

const TABLE = `static const struct of_device_id ids[] = {
	{ .compatible = "acme,b", .data = "not a name" }, /* { .compatible = "acme,gone" } */
#ifdef CONFIG_ACME_A
	{ .compatible = VENDOR "a" },
#endif
	{}
};`;

test('a table gives aliases only once it is declared to the module', () => {
  const source = `#define VENDOR "acme,"\n${TABLE}\n`;
  expect(moduleAliases(`${source}/* MODULE_DEVICE_TABLE(of, ids); */`)).toEqual([]);
  expect(moduleAliases(`${source}MODULE_DEVICE_TABLE(of, ids);`)).toEqual(['of:acme,a', 'of:acme,b']);
});

test('other buses and plain aliases count, and a macro that names itself ends', () => {
  const source = `#define NAME "pll"\n#define LOOP LOOP
static const struct i2c_device_id chips[] = { { NAME, LOOP }, { "" } };
MODULE_DEVICE_TABLE(i2c, chips);
MODULE_ALIAS("platform:" NAME);`;
  expect(moduleAliases(source)).toEqual(['i2c:pll', 'platform:pll']);
});

test('the order of the rows and the name of the table make no difference', () => {
  const ids = fc.uniqueArray(fc.stringMatching(/^[a-z]{1,5},[a-z\d-]{1,8}$/));
  const property = fc.property(ids, fc.stringMatching(/^t[a-z_]{0,8}_ids$/), (compatibles, name) => {
    const rows = compatibles.map((compatible) => `{ .compatible = "${compatible}" },`).join('\n');
    const source = `static struct of_device_id ${name}[] = { ${rows} {} };\nMODULE_DEVICE_TABLE(of, ${name});`;
    expect(moduleAliases(source)).toEqual(compatibles.map((compatible) => `of:${compatible}`).sort());
  });
  fc.assert(property, { seed: 1 });
});
