import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { EACCES, EAGAIN, EBUSY, EINVAL, EIO } from '../../kernel/errno.ts';
import { ENODEV, msleep } from '../../kernel/index.ts';
import { freshKernelForEachTest } from '../../of/fixtures/kernel.ts';
import { Device } from '../device.ts';
import { platform_device_register_data, platform_driver_register } from '../index.ts';
import { addSubject, playScript } from './fixtures/play-script.ts';
import * as pm from './index.ts';

const log = freshKernelForEachTest();

/** An enabled, suspended device whose callbacks write to the log, and return what `results` holds. */
function device(init_name: string, parent: Device | null = null, results = { resume: 0, suspend: 0 }) {
  const dev = new Device({ init_name, parent });
  const callback = (step) => () => log.push(`${step} ${dev}`) && results[step];
  dev.driver = { name: 'test', pm: { runtime_resume: callback('resume'), runtime_suspend: callback('suspend') } };
  pm.pm_runtime_enable(dev);
  return dev;
}

test('the first user resumes a device, and the last suspends it', () => {
  const dev = device('a');
  expect([pm.pm_runtime_get_sync(dev), pm.pm_runtime_get_sync(dev), pm.pm_runtime_put_sync(dev)]).toEqual([0, 1, 0]);
  expect([log, pm.pm_runtime_active(dev)]).toEqual([['resume a'], true]);
  pm.pm_runtime_put(dev);
  expect([log, pm.pm_runtime_suspended(dev)]).toEqual([['resume a', 'suspend a'], true]);
  expect(pm.pm_runtime_put(dev)).toBe(-EINVAL);
});

test('a parent is up for as long as a child is', () => {
  const parent = device('bus');
  const child = device('a', parent);
  pm.pm_runtime_resume_and_get(child);
  expect(pm.pm_runtime_suspend(parent)).toBe(-EBUSY);
  pm.pm_runtime_put(child);
  expect(log).toEqual(['resume bus', 'resume a', 'suspend a', 'suspend bus']);
});

test('a failed resume sticks until the status is set, and only get_sync keeps its count', () => {
  const dev = device('a', null, { resume: -EIO, suspend: 0 });
  expect([pm.pm_runtime_resume_and_get(dev), dev.power.usage_count]).toEqual([-EIO, 0]);
  expect([pm.pm_runtime_get_sync(dev), dev.power.usage_count]).toEqual([-EINVAL, 1]);
  expect([pm.pm_runtime_set_active(dev), pm.pm_runtime_get_sync(dev)]).toEqual([0, 1]);
});

test('a busy device stays active, with no lasting error', () => {
  const dev = device('a', null, { resume: 0, suspend: -EBUSY });
  pm.pm_runtime_get_sync(dev);
  expect([pm.pm_runtime_put_sync(dev), pm.pm_runtime_get_sync(dev)]).toEqual([-EBUSY, 1]);
});

test('while disabled, only a device that was active can be had, and only then can its status be set', () => {
  const [idle, busy] = [device('idle'), device('busy')];
  pm.pm_runtime_get_sync(busy);
  expect(pm.pm_runtime_set_active(idle)).toBe(-EAGAIN);
  [idle, busy].forEach(pm.pm_runtime_disable);
  expect([idle, busy].map(pm.pm_runtime_get_sync)).toEqual([-EACCES, 1]);
  expect(pm.pm_runtime_set_active(idle)).toBe(0);
});

// tools/linux/suites/fixtures/model/runtime-pm.c asks the kernel the rest, except the last, from which it would not return.
const recorded = readFileSync(
  new URL('../../../tools/linux/suites/fixtures/model/runtime-pm-scripts.h', import.meta.url),
  'utf8',
);
const scripts = [...recorded.matchAll(/\{ "(.*)",\s+"(.*)" \}/g)].map(([, steps, journal]) => [steps, journal]);

test('every script is read', () => {
  expect(scripts).toHaveLength(recorded.split('{').length - 1);
});

test.each(scripts)('%s', (steps, journal) => {
  expect(playScript(steps)).toBe(journal);
});

test('autosuspend comes once the delay is over, counted from when the device was last busy', () => {
  const { dev } = addSubject('p', null, log);
  pm.pm_runtime_set_autosuspend_delay(dev, 20);
  pm.pm_runtime_use_autosuspend(dev);
  pm.pm_runtime_get_sync(dev);
  pm.pm_runtime_put_autosuspend(dev);
  msleep(15);
  pm.pm_runtime_mark_last_busy(dev);
  msleep(19);
  expect(log).toEqual(['p+']);
  msleep(1);
  expect(log).toEqual(['p+', 'p-']);
});

test('adding a child wakes the parent', () => {
  platform_device_register_data(addSubject('p', null, log).dev, 'driverless', 0, null);
  expect(log).toEqual(['p+', 'p-']);
});

test('a failed probe suspends an active device', () => {
  const probe = ({ dev }) => pm.pm_runtime_set_active(dev) || pm.devm_pm_runtime_enable(dev) || -ENODEV;
  platform_driver_register({
    driver: { name: 'p', pm: pm.RUNTIME_PM_OPS(() => log.push('p-') && 0, null, null) },
    probe,
  });
  platform_device_register_data(null, 'p', 0, null);
  expect(log).toEqual(['p-']);
});

test('the idle callback is not entered twice', () => {
  const { dev, pm: ops } = addSubject('p', null, log);
  pm.pm_runtime_get_sync(dev);
  ops.runtime_idle = () => pm.pm_runtime_get_sync(dev) && log.push(pm.pm_runtime_put_sync(dev)) && 0;
  pm.pm_runtime_put_sync(dev);
  expect(log).toEqual(['p+', -115, 'p-']);
});

test.each([pm.pm_runtime_get_sync, pm.pm_runtime_disable])('%o from the resume callback is a deadlock', (call) => {
  const { dev, pm: ops } = addSubject('p', null, log);
  ops.runtime_resume = call;
  expect(() => pm.pm_runtime_get_sync(dev)).toThrow('deadlock');
  expect(pm.pm_runtime_suspended(dev)).toBe(true);
});
