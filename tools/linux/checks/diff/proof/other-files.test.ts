import { expect, test } from 'vitest';
import { partsOfText, whyNotRead } from './other-files.ts';

const KCONFIG = 'config A\n\tbool "A"\n\thelp\n\t  Says this.\n\n\t  And that.\n\tdefault y\n';

const verdictsOn = (file, before, after) =>
  partsOfText(file, { before, after }, whyNotRead(file)).map(
    (part) => part.evidence ?? `${part.side} ${part.lines?.[0]}`,
  );

test.each([
  ['Documentation/clk.yaml', 'a', 'b', ['no-code']],
  ['drivers/clk/Kconfig', KCONFIG, KCONFIG.replace('And that', 'default n'), ['same-text']],
  ['drivers/clk/Kconfig', KCONFIG, KCONFIG.replace('default', 'defualt'), ['before 7', 'after 7']],
  ['drivers/clk/Makefile', 'obj-y += a.o\n', '# A remark\n\nobj-y += a.o\n', ['same-text']],
  ['drivers/clk/Makefile', 'obj-y += a.o\n', '# A remark \\\nobj-y += a.o\n', ['after 1']],
  ['drivers/clk/Makefile', 'obj-y += \\\n a.o\n', 'obj-y += \\\n\n a.o\n', ['after 2']],
  ['arch/arm/boot/dts/a.dtso', 'a = <1>;\n', '/* A\n remark */\n\ta = <1>; // too\n', ['same-text']],
  ['arch/arm/boot/dts/a.dtso', '#clock-cells = <1>;\n', '#clock-cells = <0>;\n', ['before 1', 'after 1']],
  ['scripts/link.sh', 'a\n', '# b\na\n', ['after 1']],
  ['firmware/blob.bin', 'same', 'same', ['after undefined']],
])('%s: %j -> %j', (file, before, after, wanted) => {
  expect(verdictsOn(file, before, after)).toEqual(wanted);
});
