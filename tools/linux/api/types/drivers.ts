/** Devices, and the drivers and buses that go with them. */
import { type BusType, Device, type DeviceDriver, type DevPmOps } from '../../../../framework/device/device.ts';
import type { PlatformDevice, PlatformDeviceId, PlatformDriver } from '../../../../framework/device/platform.ts';
import type { PlatformResource } from '../../../../framework/device/resources.ts';
import { currentKernel } from '../../../../framework/kernel/state.ts';
import type { DeviceNode } from '../../../../framework/of/live/device-node.ts';
import { declareConstant } from '../c-table.ts';
import type { Session, Word } from '../session.ts';
import { callback, native } from './functions.ts';
import { MATCHES, NODE } from './nodes.ts';
import { defineLive, type ObjectType, objectType, type Pointer } from './objects.ts';
import { ADDRESS, BITS, BOOL, DATA, INLINE_TEXT, INT, TEXT, U64, VOID } from './scalars.ts';
import { listOf, Mirror, Struct, shared } from './struct.ts';
import type { Type } from './type.ts';

const PLATFORM_ROOT = declareConstant('&platform_bus');
const DEVICE_IN_PLATFORM_DEVICE = declareConstant('offsetof(struct platform_device, dev)');
const DRIVER_IN_PLATFORM_DRIVER = declareConstant('offsetof(struct platform_driver, driver)');

/** These ask whichever kernel is running, since a test may keep a device of its own from case to case. */
const LIVE_MEMBERS = ['driver', 'driver_data', 'power'];

function makeLive(dev: Device): void {
  const ask = (call: string, ...args: unknown[]): unknown => currentKernel().real?.answer(call, [dev, ...args]);
  for (const key of LIVE_MEMBERS)
    defineLive(
      dev,
      key,
      () => ask(`Device.${key}`),
      (value) => ask(`Device.${key}=`, value),
    );
  for (const key of ['devres', 'children']) defineLive(dev, key, () => currentKernel().real?.refuse(`Device.${key}`));
}

/** As on the model a test counts no references, so each device that the kernel has made is kept for good. */
export const DEVICE: ObjectType<Device> = objectType<Device>({
  send(session, dev, table) {
    const address = session.memory.allocate(DEVICE_FIELDS.size(session));
    const data = Object.getOwnPropertyDescriptor(dev, 'driver_data')?.value ?? null;
    table.add(dev, address);
    session.finishesWork = true;
    initialize(session, address, (released: Device) => {
      released.release?.(released);
      table.forget(address);
    });
    if (dev.init_name) setName(session, address, dev.init_name);
    new Mirror(session, DEVICE_FIELDS, address, dev).follow();
    new Mirror(session, FIRMWARE_NODE, address, dev).follow();
    makeLive(dev);
    if (data !== null) dev.driver_data = data;
  },
  receive(session, address, table) {
    const dev = table.add(new Device({ init_name: keepAndName(session, address) ?? '' }), address);
    new Mirror(session, DEVICE_FIELDS, address, dev).pull().follow();
    makeLive(dev);
    return dev;
  },
});

const initialize = native(
  'device_initialize($0), ((struct device *)$0)->release = $1',
  VOID,
  ADDRESS,
  callback(VOID, DEVICE),
);
const keepAndName = native('dev_name(get_device($0))', TEXT, ADDRESS);
export const setName = native('dev_set_name($0, "%s", (char *)$1)', INT, ADDRESS, TEXT);

const PM_OPS = shared(
  new Struct<DevPmOps>('struct dev_pm_ops', {
    runtime_suspend: callback(INT, DEVICE),
    runtime_resume: callback(INT, DEVICE),
    runtime_idle: callback(INT, DEVICE),
  }),
);

const registerBus = native('bus_register', INT, ADDRESS);

/** The model's buses need no registering. */
const BUS: ObjectType<BusType> = objectType<BusType>({
  send(session, bus, table) {
    const address = BUS_FIELDS.create(session, bus);
    table.add(bus, address);
    const error = registerBus(session, address);
    if (error) throw new Error(`the kernel cannot have a bus named "${bus.name}": error ${error}`);
  },
  receive: (session, address, table) => table.add(BUS_FIELDS.read(session, address, ['name']), address),
});

const DRIVER_FIELDS = new Struct<DeviceDriver>('struct device_driver', {
  name: TEXT,
  bus: BUS,
  of_match_table: MATCHES,
  pm: PM_OPS,
  probe: callback(INT, DEVICE),
  remove: callback(VOID, DEVICE),
});

export const DRIVER = shared(DRIVER_FIELDS, new Struct<DeviceDriver>('struct device_driver', { name: TEXT, bus: BUS }));

const BUS_FIELDS: Struct<BusType> = new Struct('struct bus_type', {
  name: TEXT,
  match: callback(BOOL, DEVICE, DRIVER),
  probe: callback(INT, DEVICE),
  remove: callback(VOID, DEVICE),
});

/** The kernel hangs a platform device that has no parent below one of its own, which the API does not have. */
const PARENT: Type<Pointer<Device>> = {
  ...DEVICE,
  fromC: (session, word) => (word === session.connection.constant(PLATFORM_ROOT) ? null : DEVICE.fromC(session, word)),
};

const DEVICE_FIELDS: Struct<Device> = new Struct('struct device', {
  parent: PARENT,
  bus: BUS,
  of_node: NODE,
  platform_data: DATA,
});

const fwnodeOf = native('of_fwnode_handle((struct device_node *)$0)', ADDRESS, NODE);

export const FWNODE: Type<Pointer<DeviceNode>> = {
  ...NODE,
  toC: (session, node) => (node ? fwnodeOf(session, node) : 0n),
};

const FIRMWARE_NODE = new Struct<Device>('struct device', { of_node: ['fwnode', FWNODE] });

export const RESOURCE_FIELDS = new Struct<PlatformResource>('struct resource', {
  start: U64,
  end: U64,
  name: TEXT,
  flags: BITS,
});
export const RESOURCES = listOf(RESOURCE_FIELDS, (resource: PlatformResource) => resource);

export const ID_FIELDS = new Struct<PlatformDeviceId>('struct platform_device_id', {
  name: INLINE_TEXT,
  driver_data: DATA,
});

const PLATFORM_DEVICE_FIELDS = new Struct<{ name: string; id: number; num_resources: number; resource: Word }>(
  'struct platform_device',
  { name: TEXT, id: INT, num_resources: INT, resource: ADDRESS },
);

/** Takes over what adding a platform device sets. */
export function refreshPlatformDevice(session: Session, address: Word, pdev: PlatformDevice): PlatformDevice {
  const { name, id, num_resources, resource } = PLATFORM_DEVICE_FIELDS.read(session, address);
  pdev.dev.init_name = keepAndName(session, DEVICE.toC(session, pdev.dev)) ?? '';
  return Object.assign(pdev, { name, id, resource: RESOURCE_FIELDS.readList(session, resource, num_resources) });
}

export const PLATFORM_DEVICE = objectType<PlatformDevice>({
  send: ({ connection }) => connection.refuse('a platform device that no call of this case has made'),
  receive(session, address, table) {
    const dev = DEVICE.fromC(session, address + session.connection.constant(DEVICE_IN_PLATFORM_DEVICE)) as Device;
    const pdev = table.add({ name: '', id: 0, dev, id_entry: null }, address);
    defineLive(pdev, 'id_entry', () => currentKernel().real?.answer('PlatformDevice.id_entry', [pdev]));
    return refreshPlatformDevice(session, address, pdev);
  },
});

export const PROBE = callback(INT, PLATFORM_DEVICE);

const PLATFORM_DRIVER_FIELDS = new Struct<PlatformDriver>('struct platform_driver', {
  id_table: listOf(ID_FIELDS, (id: PlatformDeviceId) => id),
  probe: PROBE,
  remove: callback(VOID, PLATFORM_DEVICE),
});

export const PLATFORM_DRIVER = objectType<PlatformDriver>({
  send(session, pdrv, table) {
    const address = session.memory.allocate(PLATFORM_DRIVER_FIELDS.size(session));
    const inner = address + session.connection.constant(DRIVER_IN_PLATFORM_DRIVER);
    table.add(pdrv, address);
    DRIVER.table(session).add(pdrv.driver, inner);
    session.finishesWork = true;
    new Mirror(session, PLATFORM_DRIVER_FIELDS, address, pdrv).follow();
    new Mirror(session, DRIVER_FIELDS, inner, pdrv.driver).follow();
  },
  receive: ({ connection }) => connection.refuse('a way to read a driver that is written in C'),
});
