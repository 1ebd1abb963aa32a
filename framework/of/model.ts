export { of_address_to_resource, of_n_addr_cells, of_n_size_cells, type Resource } from './live/address.ts';
export type { DeviceNode, MaybeNode, Out } from './live/device-node.ts';
export {
  for_each_available_child_of_node,
  for_each_child_of_node,
  for_each_matching_node,
  of_find_compatible_node,
  of_find_matching_node,
  of_find_node_by_name,
  of_find_node_by_path,
  of_find_node_by_phandle,
  of_find_node_with_property,
  of_get_child_by_name,
  of_get_compatible_child,
  of_get_parent,
  of_node_get,
  of_node_put,
} from './live/find.ts';
export * from './live/match.ts';
export {
  type OfPhandleArgs,
  of_count_phandle_with_args,
  of_parse_phandle,
  of_parse_phandle_with_args,
  of_parse_phandle_with_args_map,
  of_parse_phandle_with_fixed_args,
} from './live/phandle.ts';
export * from './live/property.ts';
export { loadBaseTree, of_overlay_fdt_apply, of_overlay_remove } from './overlay/apply.ts';
export type { DevicetreeInput } from './to-devicetree.ts';
export type { Property } from './tree.ts';
