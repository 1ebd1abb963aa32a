import { isDeepStrictEqual } from 'node:util';
import type { RealKernel } from '../../../framework/kernel/state.ts';
import { hideFrames } from '../../../kunit/source/stack.ts';
import { ANSWERS } from './calls/index.ts';
import type { Connection } from './connection.ts';
import { Session } from './session.ts';

hideFrames('tools/linux/');

/** The API as the agent answers it. Each has a copy of the kernel to itself, from its first call until it is closed. */
export class LinkedKernel implements RealKernel {
  readonly release: string;
  readonly #connection: Connection;
  readonly #outer: LinkedKernel | undefined;
  #session: Session | undefined;

  constructor(connection: Connection, outer?: LinkedKernel) {
    this.release = connection.access.release;
    this.#connection = connection;
    this.#outer = outer;
  }

  get holdsFixture(): boolean {
    return this.#session?.holdsFixture ?? false;
  }

  answer(call: string, args: readonly unknown[]): unknown {
    const answer = ANSWERS.get(call) ?? this.refuse(`${call}()`);
    this.#session ??= new Session(this.#connection, this.#nearestSession());
    return answer(this.#session, ...(args as never[]));
  }

  refuse(what: string): never {
    return this.#connection.refuse(what);
  }

  copy(): RealKernel {
    return new LinkedKernel(this.#connection, this);
  }

  reboot(commandLine: readonly string[]): RealKernel {
    if (this.#nearestSession() || !isDeepStrictEqual(commandLine, this.#connection.access.commandLine))
      this.refuse('a way to boot another kernel within a case');
    return this.copy();
  }

  close(): void {
    this.#session?.close();
    this.#session = undefined;
  }

  #nearestSession(): Session | undefined {
    return this.#session ?? (this.#outer ? this.#outer.#nearestSession() : undefined);
  }
}
