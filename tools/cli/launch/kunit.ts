#!/usr/bin/env node
import { isDebugged } from '../../run/worker/debugging.ts';
import { startWorker } from '../../run/worker/start-worker.ts';
import { loadBundle } from './load-bundle.ts';

async function launch(): Promise<void> {
  const words = process.argv.slice(2);
  // The tests' thread starts up while this one is still loading the command and reading the configuration.
  const worker = ['run', 'exec'].includes(words[0] ?? '') && !isDebugged() ? startWorker() : undefined;
  const { main } = loadBundle<typeof import('../main.ts')>('command');
  if ((await main(words, worker)) === 'rebuilt') await launch();
}

void launch();
