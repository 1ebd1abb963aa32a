/** The kernel's functions that can be made to fail, and what each then returns. docs/driver-checks.md groups them. */
import { EINVAL, EIO, ENOMEM } from '../../../framework/kernel/errno.ts';

export interface Fallible {
  /** As a test names it. */
  readonly name: string;
  /** An errno, which as a pointer is its `ERR_PTR()`, or 0 for NULL. */
  readonly result: number;
}

/** What a driver's source calls may be a macro, and compile to another symbol with each size or release. */
const ALIASES: readonly (readonly [symbol: RegExp, name: string])[] = [
  [/^(kv?malloc|kmem_cache_alloc)(_(node|cache|from_cache|large|trace|track_caller))*$/, 'kmalloc'],
  [/^krealloc/, 'krealloc'],
  [/^devres_alloc/, 'devres_alloc'],
  [/^regmap_update_bits/, 'regmap_update_bits'],
  [/^regmap_field_update_bits/, 'regmap_field_update_bits'],
  [/^of_property_read_(variable_)?u\d+/, 'of_property_read'],
  [/^platform_device_register_full$/, 'platform_device_register'],
];

const anyOf = (patterns: string): RegExp => new RegExp(`^(${patterns.trim().split(/\s+/).join('|')})$`);

const BASIC_TYPE =
  '(fixed_rate|fixed_factor|gate|mux|divider|fractional_divider|composite|clkdev)' +
  '(_table|_with_accuracy|_index|_parent_hw|_fwname|_pdata)*';

const RESULTS: readonly (readonly [names: RegExp, result: number])[] = [
  [
    anyOf(`
      (devm_)?(kmalloc|krealloc|kstrdup|kstrdup_const|kstrndup|kmemdup|kmemdup_array|kasprintf) devres_alloc
      (devm_)?ioremap of_iomap clkdev_(hw_)?create platform_device_alloc platform_get_resource(_byname)?
      dev_get_regmap of_get_(parent|child_by_name|compatible_child) of_clk_get_parent_name of_get_property
      of_find_(compatible_node|matching_node_and_match|device_by_node|node_by_name) of_match_(node|device)
      (of_)?device_get_match_data clk_lookup clk_hw_get_parent(_by_index)?`),
    0,
  ],
  [
    anyOf(`
      (devm_)?clk_(bulk_)?get(_optional|_all|_sys)?(_prepared|_enabled|_enable)? of_clk_get(_by_name|_from_provider)?
      (devm_)?clk_hw_get_clk devm_get_clk_from_child (devm_|of_)?clk_(hw_)?register (devm_)?clk_(hw_)?register_${BASIC_TYPE}
      (devm_)?of_clk_add_(hw_)?provider (devm_)?clk_notifier_register (devm_)?reset_controller_register
      (devm_|of_)?reset_control_(array_|bulk_)?get devm_add_action devm_(platform_)?ioremap_resource(_byname)?
      devm_platform_get_and_ioremap_resource devm_of_iomap (devm_)?regmap_init(_mmio_clk|_i2c|_spi)?
      (devm_)?regmap_field_alloc (syscon|device)_node_to_regmap syscon_regmap_lookup_by_(phandle|compatible)
      devm_pm_(runtime_enable|clk_create) pm_clk_(create|add) pm_genpd_(init|add_subdomain)
      of_genpd_add_provider_(simple|onecell) dev_pm_domain_attach_by_(id|name) platform_device_(register|add)
      auxiliary_device_(init|add) (devm_)?of_platform_populate (devm_)?(gpiod|regulator)_get(_optional)?`),
    -ENOMEM,
  ],
  [
    anyOf(`
      regmap_(field_|bulk_|raw_)?(read|write|update_bits) regmap_(test_bits|multi_reg_write) regcache_sync
      pm_runtime_resume clk_(bulk_)?(prepare|enable) clk_set_(rate|parent) reset_control_(assert|deassert|reset)
      regulator_enable i2c_(transfer|transfer_buffer_flags|smbus_(read|write)_\\w+) spi_(sync|write_then_read)
      rpi_firmware_property rpmh_write(_async)? qcom_rpm_(smd_)?write`),
    -EIO,
  ],
  [anyOf('of_property_read(_string|_string_helper)? of_parse_phandle_with_args of_address_to_resource'), -EINVAL],
];

/** Takes a symbol of the kernel, or the name that a test has for it. */
export function fallible(symbol: string): Fallible | undefined {
  const plain = symbol.replace(/^(__wrap_|board_)?(__)?|_noprof$/g, '');
  const name = ALIASES.find(([pattern]) => pattern.test(plain))?.[1] ?? plain;
  const result = RESULTS.find(([names]) => names.test(name))?.[1];
  return result === undefined ? undefined : { name, result };
}

export function whyCannotFail(callee: string): string | undefined {
  return fallible(callee) ? undefined : `${callee}() is not one of the functions that can be made to fail`;
}
