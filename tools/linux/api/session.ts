/** A conversation with a copy of the kernel, in which calls go both ways. agent/c/api.c has the other side. */
import { KernelOops } from '../../../framework/kernel/oops.ts';
import { printk, WARN } from '../../../framework/kernel/printk.ts';
import { activeTests } from '../../../kunit/current.ts';
import { TestAbort } from '../../../kunit/running-test.ts';
import { DIVISION_BY_ZERO } from '../../scenario/play/kernel-traits.ts';
import { type AgentEvent, type Fields, readEvents } from '../agent/events.ts';
import { exchange, INTERRUPTED } from '../agent/link.ts';
import type { Death } from '../agent/outcome.ts';
import { declareCall, declareConstant, numberOf } from './c-table.ts';
import type { Connection } from './connection.ts';
import { describeCrash, describeFault } from './faults.ts';
import { Memory } from './memory.ts';

/** What C passes and returns: a number of either sign, or an address. */
export type Word = bigint;

interface Callback {
  run(session: Session, words: readonly Word[]): Word;
  /** What the kernel is told if `run` throws, so that it gets back to the test, where the exception goes on. */
  readonly failure: Word;
}

/** A crash or a hang. */
export class KernelDeath extends KernelOops {
  readonly death: Death;

  constructor(message: string, death: Death) {
    super(message);
    this.death = death;
  }
}

const ALLOCATE = declareCall('return (unsigned long)kzalloc(N(0), GFP_KERNEL);');
const [FIRST_CALLBACK, CALLBACKS, CALLBACK_SIZE] = [
  declareConstant('api_callbacks'),
  declareConstant('CALLBACKS'),
  declareConstant('CALLBACK_SIZE'),
];
/** Our own doing: each node that a test has seen is kept, and each overlay is compiled with its labels. */
const OUR_LEAKS = /^OF: (ERROR: memory leak, expected refcount|overlay: WARNING: memory leak .* \/__symbols__\/)/;
/** The agent reads a request whole, into a buffer of a fixed size. */
const LONGEST_QUEUE = 1 << 18;

export class Session {
  readonly connection: Connection;
  readonly memory: Memory;
  /** The one whose kernel this is a copy of, if that is more than the booted one. */
  readonly outer: Session | undefined;
  /** Run before the kernel is given control, to bring its side of a shared structure up to date. */
  readonly beforeLeaving = new Set<() => void>();
  readonly listeners = new Set<(event: AgentEvent) => void>();
  /** The test has put something of its own in the kernel. */
  holdsFixture = false;
  /** The test has devices, whose deferred probes and runtime PM need the kernel's other threads. */
  finishesWork = false;
  readonly #callbacks: Callback[];
  #queue: string[] = [];
  #queued = 0;
  #depth = 0;
  #isClosed = false;
  #end: KernelDeath | undefined;
  #inner: Session | undefined;

  constructor(connection: Connection, outer?: Session) {
    this.connection = connection;
    this.outer = outer;
    this.#callbacks = outer ? [...outer.#callbacks] : [];
    if (outer) outer.#leaveTo(this);
    this.memory = new Memory(this, (size) => this.#call(ALLOCATE, [BigInt(size)], false));
    this.#hear(exchange(connection.access.ends, 'try', ['converse']));
  }

  /** While a copy of this one's kernel is open, only that can be spoken to. */
  get innermost(): Session {
    if (this.#isClosed) throw new KernelOops("use of something from another case's kernel");
    return this.#inner?.innermost ?? this;
  }

  /** `body` is from `declareCall`. */
  call(body: string, words: readonly Word[]): Word {
    for (const work of this.beforeLeaving) work();
    return this.#call(body, words, this.#depth === 0 && this.finishesWork);
  }

  /** The address of a new C function, which lasts as long as the session. */
  callback(callback: Callback): Word {
    const { connection } = this;
    if (this.#callbacks.length === Number(connection.constant(CALLBACKS)))
      throw new RangeError(`a case can give a real kernel at most ${this.#callbacks.length} functions to call`);
    this.holdsFixture = true;
    const number = BigInt(this.#callbacks.push(callback) - 1);
    return connection.constant(FIRST_CALLBACK) + number * connection.constant(CALLBACK_SIZE);
  }

  /** A command that has no answer, and can wait to go with the next that has. */
  post(line: string): void {
    this.#queue.push(line);
    this.#queued += line.length;
    if (this.#queued > LONGEST_QUEUE) this.ask();
  }

  /** Runs a command, serves the callbacks that it leads to, and returns all that the kernel told. */
  ask(...command: string[]): Fields[] {
    const told: Fields[] = [];
    let failure: { readonly thrown: unknown } | undefined;
    for (let reply = this.#send(command); ; ) {
      for (const line of reply) told.push(line);
      const crash = this.#hear(reply);
      if (crash) failure ??= { thrown: crash };
      const [kind, number, ...words] = reply.at(-1) ?? [];
      const callback = kind === 'callback' && this.#callbacks[Number(number)];
      if (!callback) break;
      let result = callback.failure;
      this.#depth++;
      try {
        result = callback.run(this, words.map(BigInt));
        for (const work of this.beforeLeaving) work();
      } catch (thrown) {
        failure ??= { thrown };
      }
      this.#depth--;
      if (this.#end) throw failure?.thrown ?? this.#end;
      reply = this.#send([`return\t${result}`]);
    }
    if (failure) throw failure.thrown;
    return told;
  }

  close(): void {
    this.#isClosed = true;
    if (this.outer) this.outer.#inner = undefined;
    if (!this.#end) exchange(this.connection.access.ends, 'keep', ['return\t0']);
  }

  /** The copy is of the kernel as the test has left it. */
  #leaveTo(inner: Session): void {
    for (const work of this.beforeLeaving) work();
    if (this.#queue.length > 0 || this.#end) this.ask();
    this.#inner = inner;
  }

  #call(body: string, words: readonly Word[], finishesWork: boolean): Word {
    const told = this.ask(['call', numberOf(body), Number(finishesWork), ...words].join('\t'));
    return BigInt(told.findLast(([kind]) => kind === '=')?.[1] ?? '');
  }

  #send(command: readonly string[]): Fields[] {
    // A case that has failed for it need not say so again for each step of its cleanup.
    if (this.#end && activeTests.at(-1)?.wentWrong) throw new TestAbort('the kernel is gone');
    if (this.#end) throw new KernelDeath(`the kernel is gone since ${this.#end.message}`, this.#end.death);
    const lines = this.#queue.concat(command);
    [this.#queue, this.#queued] = [[], 0];
    const reply = exchange(this.connection.access.ends, 'keep', lines);
    // The case has timed out, which is all that there is to say.
    if (reply[0] === INTERRUPTED) throw new TestAbort('the kernel is in the middle of a call');
    return reply;
  }

  /** Passes on the kernel's log and its warnings, and returns its crash. */
  #hear(reply: readonly Fields[]): KernelDeath | undefined {
    const { symbols } = this.connection;
    let crash: KernelDeath | undefined;
    for (const event of readEvents(reply)) {
      for (const listener of this.listeners) listener(event);
      if (event.kind === 'registers') this.holdsFixture = true;
      else if (event.kind === 'log' && !OUR_LEAKS.test(event.text)) printk('%s', event.text);
      else if (event.kind === 'warn') WARN(true, '%s', describeFault(symbols, event.text, event.stack));
      else if (event.kind === 'divided') WARN(true, '%s', describeFault(symbols, DIVISION_BY_ZERO, event.stack));
      else if (event.kind === 'misused') WARN(true, '%s', describeFault(symbols, 'a misuse of memory', event.stack));
      else if (event.kind === 'oops' || event.kind === 'died') {
        const death = { ...event.death, during: undefined };
        crash ??= new KernelDeath(describeCrash(symbols, death), death);
        if (event.kind === 'died') this.#end ??= crash;
      }
    }
    return crash;
  }
}

/** Declares state that lasts as long as a session. One that is a copy of another starts with what `create` takes over. */
export function sessionState<T>(create: (session: Session, outer: T | undefined) => T): (session: Session) => T {
  const states = new WeakMap<Session, T>();
  return function stateOf(session) {
    let state = states.get(session);
    if (state === undefined) {
      state = create(session, session.outer && stateOf(session.outer));
      states.set(session, state);
    }
    return state;
  };
}
