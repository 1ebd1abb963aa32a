/** Binding devices to drivers, and trying again those that deferred. */
import { EBUSY, ENODEV, ENXIO, EPROBE_DEFER } from '../kernel/errno.ts';
import { oops } from '../kernel/oops.ts';
import { WARN } from '../kernel/printk.ts';
import { kernelState } from '../kernel/state.ts';
import { device_is_registered, isLive, membersOf } from './buses.ts';
import { type Device, type DeviceDriver, dev_err } from './device.ts';
import { releaseAllResources } from './devres.ts';
import * as pm from './power/index.ts';

const driverCore = kernelState(() => ({
  /** In the order in which they bound. */
  bound: new Set<Device>(),
  unbinding: new Set<Device>(),
  deferred: new Set<Device>(),
  boundListeners: new Set<(dev: Device) => void>(),
  retryDue: false,
  /** Retries wait for the outermost registration to end, as the kernel's work queue would. */
  busy: false,
}));

export function device_is_bound(dev: Device): boolean {
  return driverCore().bound.has(dev);
}

export function devicesBoundTo(driver: DeviceDriver): Device[] {
  return [...driverCore().bound].filter((dev) => dev.driver === driver);
}

/** Calls `listener` after each probe that succeeds, until the returned function is called. */
export function onDriverBound(listener: (dev: Device) => void): () => void {
  const { boundListeners } = driverCore();
  boundListeners.add(listener);
  return () => boundListeners.delete(listener);
}

function forgetDriver(dev: Device): void {
  releaseAllResources(dev);
  dev.driver = null;
  dev.driver_data = null;
  if (pm.pm_runtime_enabled(dev)) return;
  if (dev.power.runtime_status === 'active') pm.pm_runtime_set_suspended(dev);
  dev.power.needs_force_resume = false;
}

function probe(dev: Device, driver: DeviceDriver): void {
  dev.driver = driver;
  let result = -ENODEV;
  try {
    result = (dev.bus?.probe ?? driver.probe)?.(dev) ?? 0;
    if (![0, -EPROBE_DEFER, -ENODEV, -ENXIO].includes(result)) {
      dev_err(dev, `probe with driver ${driver.name} failed with error ${result}`);
    }
  } finally {
    // A probe that throws, as a failed ASSERT in it does, has failed too.
    if (result !== 0) forgetDriver(dev);
  }
  const core = driverCore();
  if (result === -EPROBE_DEFER) core.deferred.add(dev);
  if (result !== 0) return;
  core.bound.add(dev);
  core.deferred.delete(dev);
  core.retryDue = true;
  for (const listener of [...core.boundListeners]) listener(dev);
}

function whileParentAwake(dev: Device, work: () => number): number {
  const { parent } = dev;
  if (parent) pm.pm_runtime_get_sync(parent);
  try {
    return work();
  } finally {
    if (parent) pm.pm_runtime_put(parent);
  }
}

/** Probes `dev` with `driver`, if they match and the device is free. Only a refusal to probe at all is an error. */
export function tryDriver(dev: Device, driver: DeviceDriver): number {
  if (dev.driver || !isLive(dev) || dev.bus?.match?.(dev, driver) === false) return 0;
  return whileParentAwake(dev, () => {
    const isClean = dev.devres.length === 0;
    if (isClean) probe(dev, driver);
    else dev_err(dev, 'Resources present before probing');
    pm.pm_request_idle(dev);
    return isClean ? 0 : -EBUSY;
  });
}

export function tryAllDrivers(dev: Device): number {
  if (!dev.bus || dev.driver || !isLive(dev)) return 0;
  return whileParentAwake(dev, () => {
    let error = 0;
    for (const driver of [...membersOf(dev.bus).drivers.values()]) error ||= tryDriver(dev, driver);
    if (!dev.driver) pm.pm_request_idle(dev);
    return error;
  });
}

const MAX_FRUITLESS_PASSES = 100;

function retryDeferred(): void {
  const core = driverCore();
  for (let fruitless = 0; core.retryDue; ) {
    core.retryDue = false;
    const waiting = [...core.deferred];
    core.deferred.clear();
    waiting.forEach(tryAllDrivers);
    if (!waiting.some(device_is_bound)) fruitless++;
    // A probe that binds a child device and then defers sets off its own retry. The kernel would never stop.
    if (WARN(fruitless === MAX_FRUITLESS_PASSES, `deferred probing of ${waiting.join(', ')} never settles`)) break;
  }
  core.retryDue = false;
}

/** Runs `work`, and then retries the deferred devices for as long as some probe succeeds. */
export function withDeferredProbing<Result>(work: () => Result): Result {
  const core = driverCore();
  const outermost = !core.busy;
  core.busy = true;
  try {
    const result = work();
    if (outermost) retryDeferred();
    return result;
  } finally {
    core.busy = !outermost;
  }
}

/** Retries the deferred devices now. A probe that succeeds does so by itself; a provider added outside one does not. */
export function driver_deferred_probe_trigger(): void {
  withDeferredProbing(() => {
    driverCore().retryDue = true;
  });
}

/** Binds an unbound device if some driver will have it. 1 if it is now bound, 0 if not, or an errno. */
export function device_attach(dev: Device): number {
  if (!device_is_registered(dev)) return -ENODEV;
  return withDeferredProbing(() => tryAllDrivers(dev)) || (device_is_bound(dev) ? 1 : 0);
}

/** The device counts as bound until its driver's `remove` and its managed actions are done. */
export function device_release_driver(dev: Device): void {
  const { bound, unbinding } = driverCore();
  if (!bound.has(dev)) return;
  if (unbinding.has(dev)) oops(`deadlock: "${dev}" is unbound from inside its own unbinding`);
  unbinding.add(dev);
  try {
    pm.pm_runtime_get_sync(dev);
    pm.pm_runtime_put_sync(dev);
    (dev.bus?.remove ?? dev.driver?.remove)?.(dev);
  } finally {
    try {
      forgetDriver(dev);
    } finally {
      unbinding.delete(dev);
      bound.delete(dev);
    }
  }
}
