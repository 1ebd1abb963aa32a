import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Dispatcher } from './dispatcher.ts';

/** A kernel whose state is the requests that it has kept. It answers with that state, when it is told to. */
class FakeKernel {
  kept = [];
  tried = 0;
  owed = [];

  get backlog() {
    return this.owed.length;
  }

  send({ kind, commands }) {
    if (kind === 'keep') this.kept.push(commands);
    else this.tried++;
    const state = [...this.kept];
    return new Promise((resolve) => this.owed.push(() => resolve(state)));
  }

  async answerOne() {
    this.owed.shift()?.();
    await Promise.resolve();
  }
}

async function drain(kernels) {
  while (kernels.some(({ backlog }) => backlog > 0)) for (const kernel of kernels) await kernel.answerOne();
}

test('a trial sees just what was kept before it, whichever kernel serves it and whenever that joined', async () => {
  const step = fc.oneof(
    { weight: 12, arbitrary: fc.constant('try') },
    { weight: 2, arbitrary: fc.nat(3) },
    fc.constantFrom('keep', 'add'),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(step, { maxLength: 150, size: 'max' }), async (steps) => {
      const kernels = [new FakeKernel()];
      const dispatcher = new Dispatcher(kernels[0]);
      const [kept, wanted, replies] = [[], [], []];
      for (const [at, kind] of steps.entries()) {
        if (typeof kind === 'number') await kernels[kind]?.answerOne();
        else if (kind === 'add') dispatcher.add(kernels[kernels.push(new FakeKernel()) - 1]);
        else {
          if (kind === 'keep') kept.push(at);
          wanted.push([...kept]);
          replies.push(dispatcher.send({ kind, commands: at }));
        }
      }
      await drain(kernels);
      expect(await Promise.all(replies)).toEqual(wanted);
    }),
    { seed: 1 },
  );
});

test('a kernel that joins late takes its share of the trials that wait', async () => {
  const kernels = [new FakeKernel(), new FakeKernel()];
  const dispatcher = new Dispatcher(kernels[0]);
  for (let at = 0; at < 200; at++) void dispatcher.send({ kind: 'try', commands: at });
  dispatcher.add(kernels[1]);
  await drain(kernels);
  expect(kernels.map(({ tried }) => tried)).toEqual([100, 100]);
});

test('what acts on the host is done by one kernel, however many there are or come', async () => {
  const kernels = [new FakeKernel(), new FakeKernel(), new FakeKernel()];
  const dispatcher = new Dispatcher(kernels[0]);
  dispatcher.add(kernels[1]);
  void dispatcher.send({ kind: 'keep', commands: 'link', isForOne: true });
  dispatcher.add(kernels[2]);
  await drain(kernels);
  expect(kernels.map(({ kept }) => kept)).toEqual([['link'], [], []]);
});
