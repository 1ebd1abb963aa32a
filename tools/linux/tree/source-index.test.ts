import { expect, test } from 'vitest';
import { scratch } from '../../testing/front-door.ts';
import { SourceIndex } from './source-index.ts';
import { TreeView } from './tree-view.ts';

test('a driver that waits for a device is found beside the file that makes it', () => {
  const waiting = 'static struct platform_driver link = { .driver = { .name = "acme-link" } };';
  const tree = scratch({
    'drivers/clk/acme/clk.c': 'void make(void)\n{\n\tstruct platform_device_info info = { .name = "acme-link" };\n}\n',
    'drivers/clk/acme/pll.c': '',
    'drivers/clk/acme/link.c': waiting,
    'drivers/clk/other/link.c': waiting,
  });
  const index = new SourceIndex(new TreeView(tree), scratch());
  expect(index.driversBeside('drivers/clk/acme/clk.c')).toEqual(['drivers/clk/acme/link.c']);
  expect(index.driversBeside('drivers/clk/acme/pll.c')).toEqual([]);
});
