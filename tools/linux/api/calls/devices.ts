/** The driver core: devices, drivers, managed actions and the platform bus. */
import { Device } from '../../../../framework/device/device.ts';
import type { OfDevAuxdata } from '../../../../framework/device/of-platform.ts';
import type { PlatformDevice, PlatformDriver } from '../../../../framework/device/platform.ts';
import type { PlatformDeviceInfo } from '../../../../framework/device/platform-devices.ts';
import { IORESOURCE_MEM, type PlatformResource, resource_size } from '../../../../framework/device/resources.ts';
import { ERR_PTR, IS_ERR_OR_NULL } from '../../../../framework/kernel/err-ptr.ts';
import { ioremap } from '../../../../framework/kernel/iomem.ts';
import { declareConstant } from '../c-table.ts';
import type { Session } from '../session.ts';
import {
  DEVICE,
  DRIVER,
  FWNODE,
  ID_FIELDS,
  PLATFORM_DEVICE,
  PLATFORM_DRIVER,
  PROBE,
  RESOURCE_FIELDS,
  RESOURCES,
  refreshPlatformDevice,
  setName,
} from '../types/drivers.ts';
import { type Answer, alike, callback, lengthOf, native, natives } from '../types/functions.ts';
import { MATCHES, NODE } from '../types/nodes.ts';
import { ADDRESS, BOOL, DATA, errnoIn, INT, int, TEXT, U64, UINT, VOID } from '../types/scalars.ts';
import { copied, listOf, Struct } from '../types/struct.ts';

const BOUND = declareConstant('BUS_NOTIFY_BOUND_DRIVER');
const ACTION = callback(VOID, DATA);

const addDevice = native('device_add', INT, DEVICE);

function device_register(session: Session, dev: Device): number {
  if (dev.init_name) setName(session, DEVICE.toC(session, dev), dev.init_name);
  return addDevice(session, dev);
}

const AUXDATA = listOf(
  new Struct<OfDevAuxdata>('struct of_dev_auxdata', {
    compatible: TEXT,
    phys_addr: U64,
    name: TEXT,
    platform_data: DATA,
  }),
  (entry: OfDevAuxdata) => entry,
);

/** The API lets the parent stand in the place of the table. */
const lastTwo = (lookup: unknown = null, parent: unknown = null): unknown[] =>
  lookup instanceof Device ? [null, lookup] : [lookup, parent];

const populate = native('of_platform_populate', INT, NODE, MATCHES, AUXDATA, DEVICE);
const populateByDefault = native('of_platform_default_populate', INT, NODE, AUXDATA, DEVICE);
const depopulate = native('of_platform_depopulate', VOID, DEVICE);

const depopulateAll = native('depopulate_board', VOID);

const allocate = native('platform_device_alloc', PLATFORM_DEVICE, TEXT, int('id'));
const addResources = native('platform_device_add_resources', INT, PLATFORM_DEVICE, RESOURCES, lengthOf(1));
const setNode = native('device_set_node($0, $1)', VOID, DEVICE, FWNODE);
const addPlatformDevice = native('platform_device_add', INT, PLATFORM_DEVICE);

function platform_device_add(session: Session, pdev: PlatformDevice): number {
  if (pdev.dev.of_node) setNode(session, pdev.dev, pdev.dev.of_node);
  session.holdsFixture = session.finishesWork = true;
  const error =
    (pdev.resource?.length ? addResources(session, pdev, pdev.resource) : 0) || addPlatformDevice(session, pdev);
  refreshPlatformDevice(session, PLATFORM_DEVICE.toC(session, pdev), pdev);
  return error;
}

/** In steps, since the kernel's own call would copy `data`, which the API hands on as it is. */
function platform_device_register_full(session: Session, info: PlatformDeviceInfo): unknown {
  const { name, id = 0, parent = null, fwnode = null, res, data = null } = info;
  const pdev = allocate(session, name, id) as PlatformDevice;
  pdev.resource = res ?? [];
  Object.assign(pdev.dev, { parent, of_node: fwnode, platform_data: data });
  const error = platform_device_add(session, pdev);
  return error ? ERR_PTR(error) : pdev;
}

const unregisterPlatformDevice = native('platform_device_unregister', VOID, PLATFORM_DEVICE);
const asPlatformDevice = native(
  'dev_is_platform((struct device *)$0) ? to_platform_device((struct device *)$0) : NULL',
  PLATFORM_DEVICE,
  DEVICE,
);
const idEntryOf = native('((struct platform_device *)$0)->id_entry', ADDRESS, PLATFORM_DEVICE);
const driverIdsOf = native('to_platform_driver(((struct platform_device *)$0)->dev.driver)', ADDRESS, PLATFORM_DEVICE);

function idEntry(session: Session, pdev: PlatformDevice): unknown {
  const address = idEntryOf(session, pdev);
  if (!address) return null;
  const entry = ID_FIELDS.read(session, address, ['name']);
  const driver: PlatformDriver | undefined = PLATFORM_DRIVER.table(session).objects.get(driverIdsOf(session, pdev));
  return driver?.id_table?.find(({ name }) => name === entry.name) ?? entry;
}

const claim = native(
  'devm_ioremap_resource',
  ADDRESS,
  DEVICE,
  copied(RESOURCE_FIELDS, (range) => ({ ...range, flags: IORESOURCE_MEM })),
);

/** The kernel says whether the range is free. The registers in it are those that `ioremap` gives. */
function devm_ioremap_resource(session: Session, dev: Device, range: PlatformResource | null | undefined): unknown {
  const error = errnoIn(session, claim(session, dev, range));
  return error || !range ? ERR_PTR(error) : ioremap(range.start, resource_size(range));
}

const rangesOf = ({ resource = [] }: PlatformDevice): PlatformResource[] =>
  resource.filter(({ flags }) => flags & IORESOURCE_MEM);

const BUS_LISTENER = new Struct('struct notifier_block', { notifier_call: callback(VOID, ADDRESS, UINT, DEVICE) });
const listen = native('bus_register_notifier(&platform_bus_type, $0)', INT, ADDRESS);
const stopListening = native('bus_unregister_notifier(&platform_bus_type, $0)', INT, ADDRESS);

function onDriverBound(session: Session, listener: (dev: Device) => void): () => void {
  const block = BUS_LISTENER.create(session, {
    notifier_call: (_: unknown, action: number, dev: Device) =>
      action === Number(session.connection.constant(BOUND)) && listener(dev),
  });
  listen(session, block);
  return () => void stopListening(session, block);
}

const addAction = native('devm_add_action', INT, DEVICE, ACTION, DATA);

export const DEVICE_CALLS: Record<string, Answer> = {
  ...alike('device_unregister device_release_driver devm_of_platform_depopulate', VOID, DEVICE),
  ...alike('device_is_registered device_is_bound', BOOL, DEVICE),
  ...alike('device_attach devm_of_platform_populate', INT, DEVICE),
  ...alike('devm_remove_action devm_release_action', VOID, DEVICE, ACTION, DATA),
  ...natives({
    driver_register: [INT, DRIVER],
    driver_unregister: [VOID, DRIVER],
    driver_deferred_probe_trigger: [VOID],
    devm_add_action_or_reset: [INT, DEVICE, ACTION, DATA],
    platform_driver_register: [INT, PLATFORM_DRIVER],
    platform_driver_unregister: [VOID, PLATFORM_DRIVER],
    platform_driver_probe: [INT, PLATFORM_DRIVER, PROBE],
    of_find_device_by_node: [PLATFORM_DEVICE, NODE],
    of_platform_device_create: [PLATFORM_DEVICE, NODE, TEXT, DEVICE],
  }),
  devm_add_action: addAction,
  device_register,
  of_platform_device_destroy: native('of_platform_device_destroy($0, NULL)', INT, DEVICE),
  of_platform_populate: (session, root: unknown, matches: unknown, ...rest: unknown[]) =>
    populate(session, root, matches, ...lastTwo(...rest)),
  of_platform_default_populate: (session, root: unknown, ...rest: unknown[]) =>
    populateByDefault(session, root, ...lastTwo(...rest)),
  of_platform_depopulate: (session, parent: unknown) => (parent ? depopulate(session, parent) : depopulateAll(session)),
  platform_device_alloc: allocate,
  platform_device_add,
  platform_device_register_full,
  platform_device_register_simple: (session, name: string, id: number, res?: PlatformResource[]) =>
    platform_device_register_full(session, { name, id, res }),
  platform_device_register_data: (session, parent: Device, name: string, id: number, data: unknown) =>
    platform_device_register_full(session, { parent, name, id, data }),
  platform_device_unregister(session, pdev: PlatformDevice | null) {
    unregisterPlatformDevice(session, pdev);
    if (!IS_ERR_OR_NULL(pdev)) refreshPlatformDevice(session, PLATFORM_DEVICE.toC(session, pdev), pdev);
  },
  to_platform_device(session, dev: Device) {
    const pdev = asPlatformDevice(session, dev);
    if (!pdev) throw new TypeError(`"${dev}" is no platform device`);
    return pdev;
  },
  devm_ioremap_resource,
  devm_platform_ioremap_resource: (session, pdev: PlatformDevice, index: number) =>
    devm_ioremap_resource(session, pdev.dev, rangesOf(pdev)[index]),
  devm_platform_ioremap_resource_byname: (session, pdev: PlatformDevice, wanted: string) =>
    devm_ioremap_resource(
      session,
      pdev.dev,
      rangesOf(pdev).find(({ name }) => name === wanted),
    ),
  onDriverBound,
  'PlatformDevice.id_entry': idEntry,
  'Device.driver': native('((struct device *)$0)->driver', DRIVER, DEVICE),
  'Device.driver=': native('((struct device *)$0)->driver = $1', VOID, DEVICE, DRIVER),
  'Device.driver_data': native('dev_get_drvdata', DATA, DEVICE),
  'Device.driver_data=': native('dev_set_drvdata', VOID, DEVICE, DATA),
};
