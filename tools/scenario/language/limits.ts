/** Each is above anything real. The longest lines are the events of a rate change in a very large tree. */
export const LIMITS = {
  lineLength: 4_000_000,
  nameLength: 1000,
  /** The kernel counts a clock's parents in a byte. */
  parents: 255,
  /** Of a node, a lookup or a connection. */
  idLength: 31,
  /** clkdev keeps 23 characters, and an export puts "kunit-" before the name. */
  deviceNameLength: 17,
  tableRows: 4096,
} as const;
