/** Runtime PM, and the time that passes for it. */
import type { Device } from '../../../../framework/device/device.ts';
import type { Session } from '../session.ts';
import { DEVICE } from '../types/drivers.ts';
import { type Answer, alike, native, natives } from '../types/functions.ts';
import { BOOL, INT, int, unsigned, VOID } from '../types/scalars.ts';
import type { Type } from '../types/type.ts';

const STATES = ['active', 'resuming', 'suspended', 'suspending'];
const STATUS: Type = { ...INT, fromC: (session, word) => STATES[INT.fromC(session, word)] };

const member = (name: string, type: Type, more = '') =>
  native(`((struct device *)$0)->power.${name}${more}`, type, DEVICE);

const MEMBERS: Record<string, (session: Session, dev: Device) => unknown> = {
  runtime_status: member('runtime_status', STATUS),
  ...Object.fromEntries(['usage_count', 'child_count'].map((name) => [name, member(name, INT, '.counter')])),
  ...Object.fromEntries(
    ['disable_depth', 'runtime_error', 'autosuspend_delay'].map((name) => [name, member(name, INT)]),
  ),
  ...Object.fromEntries(
    [
      'idle_notification',
      'ignore_children',
      'no_callbacks',
      'runtime_auto',
      'needs_force_resume',
      'use_autosuspend',
    ].map((name) => [name, member(name, BOOL)]),
  ),
};

function powerOf(session: Session, dev: Device): object {
  const refuse = (key: string | symbol): never => session.connection.refuse(`this use of dev.power.${String(key)}`);
  return new Proxy(MEMBERS, {
    get: (members, key) => (typeof key === 'symbol' ? undefined : (members[key] ?? refuse(key))(session, dev)),
    set: (_, key) => refuse(key),
  });
}

export const POWER_CALLS: Record<string, Answer> = {
  ...alike(
    `pm_runtime_idle pm_runtime_suspend pm_runtime_autosuspend pm_runtime_resume pm_request_idle pm_request_autosuspend
     pm_request_resume pm_runtime_get pm_runtime_get_sync pm_runtime_resume_and_get pm_runtime_get_if_active
     pm_runtime_get_if_in_use pm_runtime_put_autosuspend pm_runtime_put_sync pm_runtime_put_sync_suspend
     pm_runtime_put_sync_autosuspend pm_runtime_set_active pm_runtime_set_suspended pm_runtime_force_suspend
     pm_runtime_force_resume devm_pm_runtime_enable devm_pm_runtime_set_active_enabled devm_pm_runtime_get_noresume`,
    INT,
    DEVICE,
  ),
  ...alike(
    `pm_runtime_enable pm_runtime_disable pm_runtime_get_noresume pm_runtime_put_noidle pm_runtime_forbid
     pm_runtime_allow pm_runtime_no_callbacks pm_runtime_use_autosuspend pm_runtime_dont_use_autosuspend
     pm_runtime_mark_last_busy`,
    VOID,
    DEVICE,
  ),
  ...alike('pm_runtime_enabled pm_runtime_active pm_runtime_suspended pm_runtime_status_suspended', BOOL, DEVICE),
  ...natives({
    pm_runtime_set_autosuspend_delay: [VOID, DEVICE, int('delay')],
    pm_suspend_ignore_children: [VOID, DEVICE, BOOL],
    msleep: [VOID, unsigned('msecs')],
  }),
  pm_runtime_put: native('pm_runtime_put_result', INT, DEVICE),
  'Device.power': powerOf,
};
