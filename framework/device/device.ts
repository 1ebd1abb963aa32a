import { EPROBE_DEFER } from '../kernel/errno.ts';
import { errname } from '../kernel/errno-names.ts';
import { printk } from '../kernel/printk.ts';
import { type Format, vsprintf } from '../kernel/vsprintf.ts';
import { type DeviceNode, type OfDeviceId, of_match_node } from '../of/index.ts';

export interface DevPmOps {
  readonly runtime_suspend?: (dev: Device) => number;
  readonly runtime_resume?: (dev: Device) => number;
  /** Anything but 0 keeps an idle device from being suspended. */
  readonly runtime_idle?: (dev: Device) => number;
}

export interface DeviceDriver {
  readonly name: string;
  bus?: BusType;
  readonly of_match_table?: readonly OfDeviceId[];
  readonly pm?: DevPmOps;
  readonly probe?: (dev: Device) => number;
  readonly remove?: (dev: Device) => void;
}

export interface BusType {
  readonly name: string;
  /** Without it, every driver on the bus matches every device. */
  readonly match?: (dev: Device, driver: DeviceDriver) => boolean;
  /** These two are called in place of the driver's own. */
  readonly probe?: (dev: Device) => number;
  readonly remove?: (dev: Device) => void;
}

/** A device's runtime PM state. */
export class DevPmInfo {
  runtime_status: 'active' | 'resuming' | 'suspended' | 'suspending' = 'suspended';
  usage_count = 0;
  child_count = 0;
  disable_depth = 1;
  runtime_error = 0;
  /** Such a device can still be "resumed" while runtime PM is disabled. */
  disabledWhileActive = false;
  /** Its `runtime_idle` callback is running. */
  idle_notification = false;
  ignore_children = false;
  no_callbacks = false;
  /** False between `pm_runtime_forbid` and `pm_runtime_allow`. */
  runtime_auto = true;
  needs_force_resume = false;
  use_autosuspend = false;
  /** In milliseconds, as is `last_busy`. */
  autosuspend_delay = 0;
  last_busy = 0;
}

/** One managed resource. */
export interface Devres {
  readonly action: (data: never) => void;
  readonly data: unknown;
}

type DeviceFields = Partial<Pick<Device, 'init_name' | 'parent' | 'bus' | 'of_node' | 'platform_data' | 'release'>>;

export class Device {
  init_name = '';
  parent: Device | null = null;
  bus: BusType | null = null;
  of_node: DeviceNode | null = null;
  platform_data: unknown = null;
  /** Called last when the device is unregistered. */
  release: ((dev: Device) => void) | null = null;
  /** Set from just before the probe until the unbind. */
  driver: DeviceDriver | null = null;
  driver_data: unknown = null;
  readonly power = new DevPmInfo();
  readonly devres: Devres[] = [];
  /** The registered devices that have this one as their parent, oldest first. */
  readonly children = new Set<Device>();

  constructor(fields: DeviceFields = {}) {
    Object.assign(this, fields);
  }

  toString(): string {
    return this.init_name;
  }
}

export function dev_name(dev: Device): string {
  return dev.init_name;
}

export function dev_set_name(dev: Device, ...[format, ...args]: Format): number {
  dev.init_name = vsprintf(format, args);
  return 0;
}

export function dev_of_node(dev: Device | null | undefined): DeviceNode | null {
  return dev?.of_node ?? null;
}

export function dev_set_drvdata(dev: Device, data: unknown): void {
  dev.driver_data = data;
}

export function dev_get_drvdata<Data = unknown>(dev: Device): Data {
  return dev.driver_data as Data;
}

export function dev_get_platdata<Data = unknown>(dev: Device): Data {
  return dev.platform_data as Data;
}

export function of_match_device<Id extends OfDeviceId>(matches: readonly Id[] | undefined, dev: Device): Id | null {
  return of_match_node(matches, dev.of_node);
}

/** The `data` of the entry in the driver's `of_match_table` that fits the device best. */
export function of_device_get_match_data<Data = unknown>(dev: Device): Data | null {
  return (of_match_device(dev.driver?.of_match_table, dev)?.data ?? null) as Data | null;
}

export const device_get_match_data: <Data = unknown>(dev: Device) => Data | null = of_device_get_match_data;

/** A line in the kernel's log that names the device. It fails nothing, and nor do `dev_warn` and `dev_info`. */
export function dev_err(dev: Device, ...[format, ...args]: Format): void {
  printk(`${dev.driver?.name ?? dev.bus?.name ?? ''} ${dev}: ${vsprintf(format, args)}`.trim());
}

export const dev_warn: typeof dev_err = dev_err;
export const dev_info: typeof dev_err = dev_err;

/** Logs nothing, as in a kernel built without `DEBUG`. */
export const dev_dbg: typeof dev_err = () => {};

/** Logs any error but a deferral, and returns it. */
export function dev_err_probe(dev: Device, error: number, ...[format, ...args]: Format): number {
  if (error !== -EPROBE_DEFER) dev_err(dev, `error ${errname(error) ?? error}: ${vsprintf(format, args)}`);
  return error;
}
