/** Makes a booted kernel the running one of the command's own thread, a piece of work at a time. */
import { InputError } from '../../../../framework/input/input-error.ts';
import { KernelOops } from '../../../../framework/kernel/oops.ts';
import { Kernel } from '../../../../framework/kernel/state.ts';
import { Connection, Unanswerable } from '../../api/connection.ts';
import { LinkedKernel } from '../../api/linked-kernel.ts';
import type { ApiHost } from '../../board/api-host.ts';
import { type Limits, stoppably, Unfinished } from './stoppable.ts';

export class HostLink {
  readonly #host: ApiHost;
  readonly #limits: Limits;
  #open: { readonly connection: Connection; close(): Promise<void> } | undefined;

  constructor(host: ApiHost, limits: Limits) {
    this.#host = host;
    this.#limits = limits;
  }

  async run<T>(work: () => T): Promise<T> {
    if (!this.#open) {
      const { access, close } = await this.#host.link();
      this.#open = { connection: new Connection(access), close };
    }
    const { connection } = this.#open;
    const kernel = new Kernel({ real: new LinkedKernel(connection), commandLine: connection.access.commandLine });
    try {
      return await stoppably(kernel, this.#limits, work);
    } catch (error) {
      // It may have stopped in the middle of an exchange.
      await this.close();
      if (error instanceof KernelOops) throw new Unfinished(`the kernel died between steps: ${error.message}`);
      throw error instanceof Unanswerable ? new InputError(error.message) : error;
    }
  }

  async close(): Promise<void> {
    const open = this.#open;
    this.#open = undefined;
    await open?.close();
  }
}
