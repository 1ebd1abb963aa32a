/**
 * Node 20 optimises a function so early that, in a run of a second, the compiler takes more time than it gives back.
 * The flag holds for every thread. Later releases wait longer, and lack this flag. Threads that start afterwards cannot use their saved code.
 */
export function putOffOptimising(): void {
  if (!process.versions.node.startsWith('20.')) return;
  process.getBuiltinModule('node:v8').setFlagsFromString('--interrupt-budget=1000000');
}
