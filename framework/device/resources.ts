/** A device's ranges of registers, and mapping them. */
import { ERR_PTR, type ErrPtr } from '../kernel/err-ptr.ts';
import { EBUSY, EINVAL } from '../kernel/errno.ts';
import { type IoMem, ioremap, type PhysAddr, toAddress } from '../kernel/iomem.ts';
import { kernelState } from '../kernel/state.ts';
import { type DeviceNode, type MaybeNode, of_address_to_resource, type Resource } from '../of/index.ts';
import { type Device, dev_err } from './device.ts';
import { devm_add_action } from './devres.ts';

export const IORESOURCE_MEM = 0x200;

export interface PlatformResource extends Resource {
  readonly name?: string;
  readonly flags: number;
}

interface HasResources {
  readonly dev: Device;
  readonly resource?: readonly PlatformResource[];
}

export function DEFINE_RES_MEM(start: PhysAddr, size: PhysAddr): PlatformResource {
  const first = toAddress(start, 'start');
  return { start: first, end: first + toAddress(size, 'size') - 1n, flags: IORESOURCE_MEM };
}

export function resource_size({ start, end }: Resource): number {
  return Number(end - start + 1n);
}

/** The entries of the node's `reg`, up to the first that the CPU cannot reach. */
export function resourcesOf(np: DeviceNode): PlatformResource[] {
  const found: PlatformResource[] = [];
  for (const range = { start: 0n, end: 0n }; of_address_to_resource(np, found.length, range) === 0; ) {
    found.push({ ...range, name: np.strings('reg-names')?.[found.length] ?? np.full_name, flags: IORESOURCE_MEM });
  }
  return found;
}

export function platform_get_resource(pdev: HasResources, type: number, num: number): PlatformResource | null {
  return pdev.resource?.filter(({ flags }) => flags === type)[num] ?? null;
}

export function platform_get_resource_byname(pdev: HasResources, type: number, name: string): PlatformResource | null {
  return pdev.resource?.find((resource) => resource.flags === type && resource.name === name) ?? null;
}

const claimed = kernelState(() => new Set<Resource>());

/** Claims the range until the driver unbinds, so that a second claim on any of it fails. */
export function devm_ioremap_resource(dev: Device, res: Resource | null): IoMem | ErrPtr {
  if (!res) {
    dev_err(dev, 'invalid resource');
    return ERR_PTR(-EINVAL);
  }
  if ([...claimed()].some(({ start, end }) => start <= res.end && res.start <= end)) {
    dev_err(dev, "can't request region for resource [mem %#llx-%#llx]", res.start, res.end);
    return ERR_PTR(-EBUSY);
  }
  const claim = { ...res };
  claimed().add(claim);
  devm_add_action(dev, () => claimed().delete(claim));
  return ioremap(res.start, resource_size(res));
}

export function devm_platform_ioremap_resource(pdev: HasResources, index: number): IoMem | ErrPtr {
  return devm_ioremap_resource(pdev.dev, platform_get_resource(pdev, IORESOURCE_MEM, index));
}

export function devm_platform_ioremap_resource_byname(pdev: HasResources, name: string): IoMem | ErrPtr {
  return devm_ioremap_resource(pdev.dev, platform_get_resource_byname(pdev, IORESOURCE_MEM, name));
}

export function devm_ioremap(_dev: Device, offset: PhysAddr, size: PhysAddr): IoMem {
  return ioremap(offset, size);
}

/** It claims nothing. Null if the node has no such range. */
export function of_iomap(np: MaybeNode, index: number): IoMem | null {
  const range = { start: 0n, end: 0n };
  return of_address_to_resource(np, index, range) ? null : ioremap(range.start, resource_size(range));
}
