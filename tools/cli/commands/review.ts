import { InputError } from '../../../framework/input/input-error.ts';
import { KERNEL_FLAGS, kernelSettingsOf } from '../flags/kernel-options.ts';
import { REPORT_FLAGS, reportRequestOf } from '../flags/report-options.ts';
import { defineCommand } from './command.ts';

const SUMMARY = 'Say whether a series of patches may be applied, in text to paste into a reply';

const { patch, revert, against, ...TREE_FLAGS } = KERNEL_FLAGS;
const NO_PATCH = { patch: undefined, revert: undefined, against: undefined };
const { raw_output, json, junit, junit_strict, ktap, github } = REPORT_FLAGS;
const REPORTS = {
  raw_output,
  json: { ...json, describe: 'Print a check for b4 review, or write it with --json=FILE' },
  junit,
  junit_strict,
  ktap,
  github,
};

export const reviewCommand = defineCommand({
  usage: 'review',
  summary: SUMMARY,
  options: (parser) =>
    parser
      // The series is not declared, because yargs drops a `-` from a declared list.
      .strict(false)
      .strictOptions()
      .usage(`$0 review SERIES.. --kernel TREE\n\n${SUMMARY}.`)
      .usage(
        'SERIES is a diff, mail, mbox, folder or quilt series, - for standard input, or a git range such as v6.12..HEAD.',
      )
      .options(TREE_FLAGS)
      .options(REPORTS)
      .group(Object.keys(REPORTS), 'Reports:')
      .example('$0 review series.mbox --kernel ~/linux', 'A series from the list')
      .example('$0 review origin/master..HEAD --kernel .', 'Your own commits')
      .epilogue('Exits 0 for a sound series, 1 if there is a finding, and 2 if not all of it could be judged.'),
  async run(options) {
    const [series, kernel] = [options._.slice(1).map(String), kernelSettingsOf({ ...options, ...NO_PATCH })];
    if (!kernel || series.length === 0) throw new InputError('review needs a series and --kernel TREE (see --help)');
    const { reviewSeries } = await import('../../linux/commands/review.ts');
    return reviewSeries({ series, reports: reportRequestOf(options) }, kernel);
  },
});
