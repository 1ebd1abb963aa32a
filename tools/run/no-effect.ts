/** The model accepts some of a real kernel's settings so that its configs work unchanged, and says that they do nothing. */
import { tell } from '../io/streams.ts';
import { type ConfigValues, isEnabled } from './config/index.ts';

/** The last menu of suites/Kconfig. */
const BUILD_OPTIONS = `MODULES COMPILE_TEST VIRTIO_UML UML_PCI_OVER_VIRTIO KUNIT_UML_PCI PCI PM DEBUG_FS KUNIT_DEBUGFS
  DEBUG_KERNEL DEBUG_INFO DEBUG_INFO_DWARF_TOOLCHAIN_DEFAULT GCOV FORTIFY_SOURCE KASAN UBSAN PROVE_LOCKING`.split(
  /\s+/,
);

const READ_BY_THE_MODEL =
  /^(clk[-_]ignore[-_]unused|kunit\.(filter(_glob|_action)?|stats_enabled|timeout|enable=1))(=|$)/;

/** `build` configures and then loads, and `--watch` loads again and again. Once is enough. */
const mentioned = new Set<string>();

function mention(idle: readonly string[]): void {
  const names = idle.filter((name) => !mentioned.has(name));
  if (names.length === 0) return;
  for (const name of names) mentioned.add(name);
  tell(`${names.join(', ')} ${names.length === 1 ? 'has' : 'have'} no effect on the model, only with --kernel TREE`);
}

export function mentionIdleOptions(values: ConfigValues): void {
  mention(BUILD_OPTIONS.filter((name) => isEnabled(values.get(name))).map((name) => `CONFIG_${name}`));
}

export function mentionIdleParameters(kernelArgs: readonly string[]): void {
  mention(kernelArgs.filter((word) => !READ_BY_THE_MODEL.test(word)));
}
