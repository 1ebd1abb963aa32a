export {
  device_attach,
  device_is_bound,
  device_is_registered,
  device_release_driver,
  driver_deferred_probe_trigger,
} from './binding.ts';
export {
  type BusType,
  Device,
  type DeviceDriver,
  type DevPmOps,
  dev_dbg,
  dev_err,
  dev_err_probe,
  dev_get_drvdata,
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
export {
  devm_of_platform_populate,
  of_find_device_by_node,
  of_platform_default_populate,
  of_platform_depopulate,
  of_platform_device_create,
  of_platform_populate,
} from './of-platform.ts';
export {
  PLATFORM_DEVID_AUTO,
  PLATFORM_DEVID_NONE,
  type PlatformDevice,
  type PlatformDeviceId,
  type PlatformDriver,
  platform_device_add,
  platform_device_alloc,
  platform_device_register_simple,
  platform_device_unregister,
  platform_driver_register,
  platform_driver_unregister,
  platform_get_drvdata,
  platform_set_drvdata,
  to_platform_device,
} from './platform.ts';
export * from './register.ts';
export * from './runtime-pm.ts';
