/** The firmwares that are simulated, and how to know their drivers and their nodes. */
import type { DeviceNode } from '../../../framework/of/live/device-node.ts';
import { compatiblesOf } from './nodes.ts';

/** By the header through which a driver talks to it. */
const HEADERS = {
  scmi: /<linux\/scmi_protocol\.h>/,
  scpi: /<linux\/scpi_protocol\.h>/,
  rpi: /<soc\/bcm2835\/raspberrypi-firmware\.h>/,
  qcom: /<(soc\/qcom\/rpmh|linux\/soc\/qcom\/smd-rpm|linux\/mfd\/qcom_rpm)\.h>/,
  tisci: /<linux\/soc\/ti\/ti_sci_protocol\.h>/,
  scu: /<(dt-bindings|linux)\/firmware\/imx\//,
  zynqmp: /<linux\/firmware\/xlnx-zynqmp\.h>|"clk-zynqmp\.h"/,
};

export type Firmware = keyof typeof HEADERS;

export const isFirmware = (name: string | undefined): name is Firmware => Object.hasOwn(HEADERS, name ?? '');

export const firmwareIn = (source: string): Firmware | undefined =>
  Object.keys(HEADERS)
    .filter(isFirmware)
    .find((name) => HEADERS[name].test(source));

/** Of the node above SCMI's protocols, which have no `compatible` of their own. */
export const SCMI_COMPATIBLES = ['arm,scmi', 'arm,scmi-smc', 'linaro,scmi-optee'];
const SCMI_CLOCK_PROTOCOL = 0x14;

export const isScmiClocks = (node: DeviceNode): boolean =>
  node.u32('reg') === SCMI_CLOCK_PROTOCOL &&
  node.parent !== null &&
  compatiblesOf(node.parent).some((compatible) => /,scmi\b/.test(compatible));
