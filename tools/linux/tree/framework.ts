const TYPES = 'composite|divider|fixed-rate|fixed-factor|fractional-divider|gate|multiplier|mux';

export const BASIC_TYPE_FILES = TYPES.split('|').map((type) => `drivers/clk/clk-${type}.c`);

const FRAMEWORK = new RegExp(
  `^(drivers/clk/clk(dev|-(bulk|conf|devres|gpio|${TYPES}))?\\.[ch]|include/linux/clk(-provider|dev)?\\.h)$`,
);

/** Whether a file of the tree is the clock framework's own, as against a driver's. */
export const isFramework = (path: string): boolean => FRAMEWORK.test(path);
