/** Boards with one small driver each, which boot in a moment. */

export const AON = 'drivers/clk/starfive/clk-starfive-jh7110-aon.c';
export const AUX = 'drivers/clk/bcm/clk-bcm2835-aux.c';
export const CPRMAN = 'drivers/clk/bcm/clk-bcm2835.c';

const boardWith = (compatible: string, size: string): string => `/dts-v1/;
/ {
  #address-cells = <1>;
  #size-cells = <1>;
  osc: osc { compatible = "fixed-clock"; #clock-cells = <0>; clock-frequency = <24000000>; };
  clocks@1000 { compatible = "${compatible}"; #clock-cells = <1>; reg = <0x1000 ${size}>; clocks = <${'&osc '.repeat(7)}>; };
};`;

/** By the driver's file. */
export const TINY_BOARDS = {
  [AON]: boardWith('starfive,jh7110-aoncrg', '0x100'),
  [AUX]: boardWith('brcm,bcm2835-aux', '8'),
  [CPRMAN]: boardWith('brcm,bcm2835-cprman', '0x2000'),
};
