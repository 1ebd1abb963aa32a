import { lastOf } from '../flags/option-values.ts';
import { reportOptions, reportRequestOf } from '../flags/report-options.ts';
import { defineCommand } from './command.ts';

const SUMMARY = 'Report on the KUnit or kselftest results in kernel logs';

export const parseCommand = defineCommand({
  usage: 'parse',
  summary: SUMMARY,
  options: (parser) =>
    reportOptions(parser)
      // The files are not declared, because yargs drops a `-`, and whatever follows `--`, from a declared list.
      .strict(false)
      .strictOptions()
      .usage(`$0 parse [FILE..]\n\n${SUMMARY}, with any line prefix.`)
      .usage('Several logs count as one run. With no FILE, or for -, it reads standard input.')
      .option('format', {
        choices: ['ktap', 'tap'],
        default: 'ktap',
        coerce: lastOf,
        describe: 'ktap is whatever a kernel prints; tap is ordinary TAP from other tools, with its YAML',
      })
      .option('fail_on_warn', { type: 'boolean', describe: 'Fail a test whose output holds a kernel WARNING: or BUG:' })
      .option('all_shards', { type: 'boolean', describe: 'Fail for missing shards even if only one log is given' })
      .example('dmesg | $0 parse', 'Report on the tests that this kernel ran')
      .example('$0 parse shard-*.log --summary --junit=all.xml', 'Give one total for several logs')
      .example('$0 parse new.log --failed --baseline=old.log', 'Show the failures, and what has changed')
      .epilogue('Exits 1 if a test failed, crashed or is missing, or if there were none; 2 if a file is unusable.'),
  run: async (options) => {
    const { parseLogs } = await import('../../results/parse-logs.ts');
    const files = options._.slice(1).map(String);
    return parseLogs({
      files: files.length > 0 ? files : ['-'],
      format: options.format === 'tap' ? 'tap' : 'ktap',
      failOnWarn: options.fail_on_warn ?? false,
      allShards: options.all_shards ?? false,
      reports: reportRequestOf(options),
    });
  },
});
