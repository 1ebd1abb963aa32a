// tools/linux/suites/fixtures/model/devices.c and warnings.c ask the kernel the same, except about mapping, which it cannot do there.
import { readFileSync } from 'node:fs';
import { beforeEach, describe, expect, test } from 'vitest';
import { attachRegister, EBUSY, EINVAL, ENODEV, EPROBE_DEFER, MemoryRegister, readl, writel } from '../kernel/index.ts';
import { apply, freshKernelForEachTest } from '../of/fixtures/kernel.ts';
import { loadBaseTree, of_find_node_by_path } from '../of/index.ts';
import * as core from './index.ts';
import { platformBusInit } from './of-platform.ts';

const BOARD = readFileSync(new URL('../../tools/linux/suites/fixtures/model/board.dts', import.meta.url), 'utf8');
const journal = freshKernelForEachTest();
const note = (text) => void journal.push(text);
const add = (name) => core.platform_device_register_simple(name, core.PLATFORM_DEVID_NONE);

function bound(remove?) {
  core.platform_driver_register({ driver: { name: 'model' }, remove });
  return add('model');
}

describe('unbinding', () => {
  test('an action is too late to cancel an older one', () => {
    const { dev } = bound();
    core.devm_add_action(dev, note, 'older');
    core.devm_add_action(dev, () => core.devm_remove_action(dev, note, 'older'));
    core.device_release_driver(dev);
    expect(journal).toEqual(['WARN model: no such managed action', 'older']);
  });

  test('a resource that is added meanwhile blocks the next probe, and goes with the device', () => {
    const pdev = bound();
    core.devm_add_action(pdev.dev, () => core.devm_add_action(pdev.dev, note, 'late'));
    core.device_release_driver(pdev.dev);
    expect(core.device_attach(pdev.dev)).toBe(-EBUSY);
    core.platform_device_unregister(pdev);
    expect(journal).toEqual(['platform model: Resources present before probing', 'late']);
  });

  test('a device is bound and registered until its actions end', () => {
    const noteState = ({ dev }) => note(`${core.device_is_bound(dev)} ${core.device_is_registered(dev)}`);
    const pdev = bound(noteState);
    core.devm_add_action(pdev.dev, noteState, pdev);
    core.platform_device_unregister(pdev);
    noteState(pdev);
    expect(journal).toEqual(['true true', 'true true', 'false false']);
  });

  test('a driver that unbinds itself from remove waits for ever', () => {
    const { dev } = bound(({ dev }) => core.device_release_driver(dev));
    expect(() => core.device_release_driver(dev)).toThrow('deadlock');
  });
});

test('a driver that probes once takes no latecomer', () => {
  const probe = ({ name }) => note(name) ?? (name === 'slow' ? -EPROBE_DEFER : 0);
  const id_table = ['early', 'slow', 'late'].map((name) => ({ name }));
  for (const name of ['slow', 'early']) add(name);
  expect(core.platform_driver_probe({ driver: { name: 'once' }, id_table }, probe)).toBe(0);
  expect([core.device_is_bound(add('late').dev), journal]).toEqual([false, ['slow', 'early']]);
  expect(core.platform_driver_probe({ driver: { name: 'unwanted' } }, probe)).toBe(-ENODEV);
});

describe('a board', () => {
  const deviceAt = (path) => core.of_find_device_by_node(of_find_node_by_path(path));
  let host: core.Device;
  beforeEach(() => {
    platformBusInit();
    loadBaseTree(BOARD);
    core.of_platform_default_populate();
    const driver = { name: 'leaf', of_match_table: [{ compatible: 'model,leaf' }] };
    core.platform_driver_register({ driver, remove: ({ dev }) => note(dev.of_node.name) });
    host = deviceAt('/host').dev;
  });

  test('has devices off the buses too, until it is depopulated', () => {
    const present = () => ['/firmware/scmi', '/chosen/display', '/firmware', '/uart'].filter(deviceAt);
    expect(present()).toEqual(['/firmware/scmi', '/chosen/display']);
    core.of_platform_depopulate(null);
    expect(present()).toEqual([]);
  });

  test.each([
    ['as in C', () => core.of_platform_populate(host.of_node, null, null, host)],
    ['with no lookup', () => core.of_platform_populate(host.of_node, null, host)],
    ['by default, as in C', () => core.of_platform_default_populate(host.of_node, null, host)],
    ['by default, with no lookup', () => core.of_platform_default_populate(host.of_node, host)],
  ])('is populated under a parent %s', (_, populate) => {
    expect([populate(), deviceAt('/host/first').dev.parent]).toEqual([0, host]);
  });

  test('loses only its top level newest first', () => {
    core.of_platform_default_populate(host.of_node, null, host);
    core.of_platform_depopulate(host);
    expect(journal).toEqual(['last', 'a', 'b', 'first']);
  });

  test('loses first a node that came later', () => {
    core.devm_of_platform_populate(host);
    apply('&{/host} { added { compatible = "model,leaf"; }; };');
    core.devm_of_platform_depopulate(host);
    expect(journal).toEqual(['added', 'last', 'first']);
  });

  test('has a device named by auxdata', () => {
    core.of_platform_populate(
      host.of_node,
      null,
      [{ compatible: 'simple-bus', name: 'named', platform_data: 7 }],
      host,
    );
    const { dev } = deviceAt('/host/bus');
    expect([core.dev_name(dev), core.dev_get_platdata(dev)]).toEqual(['named', 7]);
  });

  test('makes no second device for a node whose first was unregistered', () => {
    const np = of_find_node_by_path('/formats/uart@10');
    core.platform_device_unregister(core.of_platform_device_create(np, null, null));
    expect(core.of_platform_device_create(np, null, null)).toBe(null);
  });

  test("gives a device its node's ranges, to be claimed once", () => {
    const pdev = deviceAt('/controller@1000');
    expect(core.platform_get_resource(pdev, core.IORESOURCE_MEM, 0).end).toBe(0x10ffn);
    const status = new MemoryRegister(5);
    attachRegister(0x4008, status);
    const base = core.devm_platform_ioremap_resource_byname(pdev, 'pll');
    writel(readl(base.at(8)) + 1, base.at(4));
    expect(readl(core.of_iomap(pdev.dev.of_node, 1).at(4))).toBe(6);
    expect([1, 2].map((index) => core.devm_platform_ioremap_resource(pdev, index).errno)).toEqual([-EBUSY, -EINVAL]);
    expect(() => readl(base + 4)).toThrow('base.at(offset)');
    expect(() => readl(base.at(0x1000))).toThrow('page fault');
  });
});
