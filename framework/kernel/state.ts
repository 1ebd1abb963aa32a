/** A line for the kernel's log. `warning` marks a `WARN`, which is a bug report and not just a message. */
export interface KernelMessage {
  readonly text: string;
  readonly warning: boolean;
  /** The model's own remark on something that the kernel would pass over in silence. */
  readonly notice?: boolean;
}

/** A Linux kernel that answers in the model's place. */
export interface RealKernel {
  /** As in `6.12.121`. */
  readonly release: string;
  /** The test has registered something in it. */
  readonly holdsFixture: boolean;
  answer(call: string, args: readonly unknown[]): unknown;
  /** Ends the test in an error, which says that only the model has `what`. */
  refuse(what: string): never;
  /** Another one that starts as this one is, and is used in its place until it is closed. */
  copy(): RealKernel;
  /** The same, but freshly booted. */
  reboot(commandLine: readonly string[]): RealKernel;
  close(): void;
}

export interface BootOptions {
  readonly real?: RealKernel;
  /** The words of the kernel's command line, such as `clk_ignore_unused`. */
  readonly commandLine?: readonly string[];
  readonly onMessage?: (message: KernelMessage) => void;
  /** Sets up the devicetree and the buses. Most tests use neither, so it runs only once one is needed. */
  readonly initcall?: () => void;
}

/** All of the framework's state. Replacing it is a reboot. */
export class Kernel {
  readonly real: RealKernel | undefined;
  readonly commandLine: readonly string[];
  onMessage: ((message: KernelMessage) => void) | undefined;
  /** Whatever has been registered or handed out and not yet given back, with a way to name each. */
  readonly residents = new Map<object, () => string>();
  pendingInitcall: (() => void) | undefined;
  readonly subsystems: unknown[] = [];

  constructor(options: BootOptions = {}) {
    this.real = options.real;
    this.commandLine = options.commandLine ?? [];
    this.onMessage = options.onMessage;
    this.pendingInitcall = options.initcall;
  }
}

let running = new Kernel();
let subsystemCount = 0;

export function currentKernel(): Kernel {
  return running;
}

/** Makes `kernel` the running one, and returns the one it replaced. */
export function switchKernel(kernel: Kernel): Kernel {
  const previous = running;
  running = kernel;
  return previous;
}

/** Runs synchronous `work` on a freshly booted kernel, then goes back to the present one. */
export function withKernel<T>(options: BootOptions, work: () => T): T {
  const real = running.real?.reboot(options.commandLine ?? []);
  const previous = switchKernel(new Kernel({ ...options, real }));
  try {
    return work();
  } finally {
    real?.close();
    switchKernel(previous);
  }
}

/** Declares state that lasts until a reboot: the returned function gives the running kernel's copy, made on first use. */
export function stateOnAnyKernel<T extends object>(create: () => T): () => T {
  const slot = subsystemCount++;
  const start = (): T => {
    const state = create();
    running.subsystems[slot] = state;
    return state;
  };
  return () => (running.subsystems[slot] as T | undefined) ?? start();
}

/** A subsystem of the model. Code that gets past the seam must not be given its answers in a real kernel's name. */
export function kernelState<T extends object>(create: () => T): () => T {
  return stateOnAnyKernel(() => running.real?.refuse('the state that this reaches') ?? create());
}

/** As `kernelState`, for a subsystem that the kernel's initcall has a hand in. */
export function stateAfterInitcall<T extends object>(create: () => T): () => T {
  // The initcall itself uses this state, and so may be the one to make it.
  const state = kernelState(create);
  return kernelState(() => {
    const initcall = running.pendingInitcall;
    running.pendingInitcall = undefined;
    initcall?.();
    return state();
  });
}

/** Notes something that a test must give back. `describe` returns words such as `clock "pll"`. */
export function addResident(resident: object, describe: () => string): void {
  running.residents.set(resident, describe);
}

export function removeResident(resident: object): void {
  running.residents.delete(resident);
}
