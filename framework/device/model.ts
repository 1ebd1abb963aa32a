export {
  device_attach,
  device_is_bound,
  device_release_driver,
  driver_deferred_probe_trigger,
} from './binding.ts';
export { device_is_registered } from './buses.ts';
export {
  type BusType,
  Device,
  type DeviceDriver,
  type DevPmOps,
  dev_dbg,
  dev_err,
  dev_err_probe,
  dev_get_drvdata,
  dev_get_platdata,
  dev_info,
  dev_name,
  dev_of_node,
  dev_set_drvdata,
  dev_set_name,
  dev_warn,
  device_get_match_data,
  of_device_get_match_data,
  of_match_device,
} from './device.ts';
export { devm_add_action, devm_add_action_or_reset, devm_release_action, devm_remove_action } from './devres.ts';
export { of_find_device_by_node, of_platform_device_create, of_platform_device_destroy } from './of-device.ts';
export {
  devm_of_platform_depopulate,
  devm_of_platform_populate,
  type OfDevAuxdata,
  of_platform_default_populate,
  of_platform_depopulate,
  of_platform_populate,
} from './of-platform.ts';
export {
  type PlatformDevice,
  type PlatformDeviceId,
  type PlatformDriver,
  platform_device_alloc,
  platform_driver_probe,
  platform_driver_register,
  platform_driver_unregister,
  platform_get_device_id,
  platform_get_drvdata,
  platform_set_drvdata,
  to_platform_device,
} from './platform.ts';
export * from './platform-devices.ts';
export * from './power/index.ts';
export * from './register.ts';
export {
  DEFINE_RES_MEM,
  devm_ioremap,
  devm_ioremap_resource,
  devm_platform_ioremap_resource,
  devm_platform_ioremap_resource_byname,
  IORESOURCE_MEM,
  of_iomap,
  type PlatformResource,
  platform_get_resource,
  platform_get_resource_byname,
  resource_size,
} from './resources.ts';
