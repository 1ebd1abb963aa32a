/** The ADM DMA controller, between the provider of its clocks and a client. */

import { devm_dma_request_chan } from '../../framework/drivers/adm/channels.ts';
import { admDriver } from '../../framework/drivers/adm/driver.ts';
import {
  KUNIT_ASSERT_EQ,
  KUNIT_ASSERT_NOT_ERR_OR_NULL,
  KUNIT_ASSERT_STRNEQ,
  KUNIT_CASE,
  KUNIT_EXPECT_FALSE,
  KUNIT_EXPECT_STREQ,
  KUNIT_EXPECT_TRUE,
  type Kunit,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  type ClkHw,
  clk_summary,
  devm_of_clk_add_hw_provider,
  EPROBE_DEFER,
  ERR_PTR,
  type ErrPtr,
  failClockOp,
  IS_ERR,
  of_clk_hw_onecell_get,
  PTR_ERR,
} from '../api/clk.ts';
import { type Device, device_attach, device_is_bound, device_release_driver } from '../api/of.ts';
import { addPll, type Registered } from '../helpers/clocks.ts';
import { probedDevice } from '../helpers/devices.ts';
import { EventLog } from '../helpers/event-log.ts';
import { addDriver, addNodes, deviceAt, driverFor, found } from '../helpers/overlays.ts';
import type { Pll } from '../helpers/pll.ts';

const NODES = `
  gcc: gcc { compatible = "test,gcc"; #clock-cells = <1>; };
  adm: adm {
    compatible = "qcom,adm";
    #dma-cells = <2>;
    clocks = <&gcc 0>, <&gcc 1>;
    clock-names = "core", "iface";
    qcom,ee = <1>;
  };
  spi {
    compatible = "test,spi";
    dmas = <&adm 6 9>, <&adm 5 0>, <&adm 16 0>;
    dma-names = "rx", "tx", "beyond";
  };`;

interface Clocks {
  readonly core: Registered<Pll>;
  readonly iface: Registered<Pll>;
}

type Test = Kunit<Clocks>;

function addClockDriver(test: Test, hws: (ClkHw | ErrPtr)[] = [test.priv.core, test.priv.iface]): void {
  addDriver(
    test,
    driverFor('test,gcc', (dev) => devm_of_clk_add_hw_provider(dev, of_clk_hw_onecell_get, { hws })),
  );
}

function admIsBound(test: Test): boolean {
  return device_is_bound(deviceAt(test, '/adm'));
}

function it_defers_until_its_clocks_exist_and_then_starts_them(test: Test): void {
  const log = new EventLog(test);
  addDriver(test, admDriver());
  KUNIT_EXPECT_FALSE(test, admIsBound(test));
  addClockDriver(test);
  KUNIT_EXPECT_TRUE(test, admIsBound(test));
  KUNIT_EXPECT_STREQ(test, log.take(), 'prepare(core) prepare(iface) enable(core) enable(iface)');
}

function it_starts_neither_clock_while_one_is_missing(test: Test): void {
  const log = new EventLog(test);
  addClockDriver(test, [test.priv.core, ERR_PTR(-EPROBE_DEFER)]);
  addDriver(test, admDriver());
  KUNIT_EXPECT_FALSE(test, admIsBound(test));
  KUNIT_EXPECT_STREQ(test, log.take(), '');
}

function removal_stops_its_clocks_and_puts_them(test: Test): void {
  addClockDriver(test);
  const before = clk_summary();
  addDriver(test, admDriver());
  KUNIT_ASSERT_STRNEQ(test, clk_summary(), before);
  device_release_driver(deviceAt(test, '/adm'));
  KUNIT_EXPECT_STREQ(test, clk_summary(), before);
}

function the_first_clock_stops_if_the_second_will_not_start(test: Test): void {
  failClockOp(test.priv.iface, 'enable');
  addClockDriver(test);
  addDriver(test, admDriver());
  KUNIT_EXPECT_FALSE(test, admIsBound(test));
  KUNIT_EXPECT_FALSE(test, test.priv.core.prepared);
}

function it_refuses_a_node_with_no_execution_environment(test: Test): void {
  addNodes(test, 'other { compatible = "qcom,adm"; clocks = <&gcc 0>, <&gcc 1>; clock-names = "core", "iface"; };');
  addClockDriver(test);
  addDriver(test, admDriver());
  KUNIT_EXPECT_FALSE(test, device_is_bound(deviceAt(test, '/other')));
}

function channelFor(client: Device, name: string): string {
  const channel = devm_dma_request_chan(client, name);
  return IS_ERR(channel) ? found(channel) : `ee ${channel.controller.ee}, channel ${channel.id}, crci ${channel.crci}`;
}

function probedClient(test: Test): Device {
  addClockDriver(test);
  addDriver(test, admDriver());
  return probedDevice(test, 'test,spi');
}

function the_cells_of_a_client_are_a_channel_and_a_crci(test: Test): void {
  const spi = probedClient(test);
  KUNIT_EXPECT_STREQ(test, channelFor(spi, 'rx'), 'ee 1, channel 6, crci 9');
  KUNIT_EXPECT_STREQ(test, channelFor(spi, 'tx'), 'ee 1, channel 5, crci 0');
  KUNIT_EXPECT_STREQ(test, channelFor(spi, 'beyond'), '-ENODEV');
  KUNIT_EXPECT_STREQ(test, channelFor(spi, 'unnamed'), '-ENODEV');
}

function a_channel_is_taken_until_its_client_unbinds(test: Test): void {
  const spi = probedClient(test);
  KUNIT_ASSERT_NOT_ERR_OR_NULL(test, devm_dma_request_chan(spi, 'rx'));
  KUNIT_EXPECT_STREQ(test, channelFor(spi, 'rx'), '-ENODEV');
  device_release_driver(spi);
  KUNIT_ASSERT_EQ(test, device_attach(spi), 1);
  KUNIT_ASSERT_NOT_ERR_OR_NULL(test, devm_dma_request_chan(spi, 'rx'));
}

function a_client_defers_behind_the_controller_and_its_clocks(test: Test): void {
  addDriver(
    test,
    driverFor('test,spi', (dev) => PTR_ERR(devm_dma_request_chan(dev, 'rx'))),
  );
  addDriver(test, admDriver());
  KUNIT_EXPECT_FALSE(test, device_is_bound(deviceAt(test, '/spi')));
  addClockDriver(test);
  KUNIT_EXPECT_TRUE(test, device_is_bound(deviceAt(test, '/spi')));
}

export const adm = kunit_test_suite<Clocks>({
  name: 'qcom_adm',
  init(test) {
    test.priv = { core: addPll(test, 'core'), iface: addPll(test, 'iface') };
    addNodes(test, NODES);
  },
  test_cases: [
    KUNIT_CASE(it_defers_until_its_clocks_exist_and_then_starts_them),
    KUNIT_CASE(it_starts_neither_clock_while_one_is_missing),
    KUNIT_CASE(removal_stops_its_clocks_and_puts_them),
    KUNIT_CASE(the_first_clock_stops_if_the_second_will_not_start),
    KUNIT_CASE(it_refuses_a_node_with_no_execution_environment),
    KUNIT_CASE(the_cells_of_a_client_are_a_channel_and_a_crci),
    KUNIT_CASE(a_channel_is_taken_until_its_client_unbinds),
    KUNIT_CASE(a_client_defers_behind_the_controller_and_its_clocks),
  ],
});
