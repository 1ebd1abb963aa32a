import { Chalk } from 'chalk';
import { counted } from '../../../framework/input/counted.ts';
import { formatRate } from '../../io/format-rate.ts';
import { inert } from '../../io/inert.ts';
import type { BoardClock } from '../board.ts';
import { type Cause, type ChangedClock, keepsRatio } from './causes.ts';
import { type Change, FIELDS, type Pair, type Value } from './changes.ts';

const EFFECTS_SHOWN = 8;

function formatValue(field: string, value: Value): string {
  if (typeof value === 'boolean') return value ? 'on' : 'off';
  if (typeof value !== 'number') return value ?? 'none';
  if (field === FIELDS.dutyCycle) return `${value / 1000}%`;
  return field === FIELDS.rate ? formatRate(value) : String(value);
}

function describeChange({ field, good, bad }: Change, pair: Pair): string {
  if (field === 'clock') return `${bad ? 'added' : 'removed'} (${formatRate((pair.bad ?? pair.good)?.rate)})`;
  if (field === 'consumer') return bad ? `new consumer ${bad}` : `lost consumer ${good}`;
  const title = field === FIELDS.hardwareEnabled ? 'hardware' : field.replace(/_(count|cycle)$/, ' $1');
  return `${title} ${formatValue(field, good)} → ${formatValue(field, bad)}`;
}

function describe({ pair, changes }: ChangedClock): string {
  return changes.map((change) => describeChange(change, pair)).join(', ');
}

function ratioToParent({ rate, parent }: BoardClock): string | undefined {
  if (!rate || !parent?.rate || rate < 0 || parent.rate < 0) return undefined;
  const [sign, ratio] = rate > parent.rate ? ['×', rate / parent.rate] : ['÷', parent.rate / rate];
  return `${sign}${Number(ratio.toPrecision(6))}`;
}

/** What the figures of a cause suggest. */
function hintFor({ pair, changes }: Cause): string | undefined {
  const { good, bad } = pair;
  if (!good || !bad) return undefined;
  const fields = changes.map(({ field }) => field);
  if (fields.includes(FIELDS.hardwareEnabled) && !bad.hardwareEnabled && !good.enableCount && !bad.enableCount) {
    return 'it ran with nobody holding it, and is now off: this is what clk_disable_unused does';
  }
  const [before, after] = [ratioToParent(good), ratioToParent(bad)];
  const isRetuned = fields.includes(FIELDS.rate) && !fields.includes('parent') && !keepsRatio(pair);
  return isRetuned && before && after && before !== after ? `${bad.parent?.name} ${before} → ${after}` : undefined;
}

export function textDiff(causes: readonly Cause[], { all, colour }: { all: boolean; colour: boolean }): string[] {
  const paint = new Chalk({ level: colour ? 1 : 0 });
  const lines = causes.flatMap((cause) => {
    const hint = hintFor(cause);
    const shown =
      all || cause.effects.length <= EFFECTS_SHOWN + 1 ? cause.effects : cause.effects.slice(0, EFFECTS_SHOWN);
    const folded = cause.effects.length - shown.length;
    const effects = [
      ...shown.map((effect) => `    ${inert(`${effect.pair.name}: ${describe(effect)}`)}`),
      ...(folded > 0 ? [`    … and ${folded} more (--all lists them)`] : []),
    ];
    return [
      `${paint.bold(inert(`${cause.pair.name}:`))} ${inert(`${describe(cause)}${hint ? ` (${hint})` : ''}`)}`,
      ...(effects.length > 0
        ? [`  ${counted(cause.effects.length, 'clock')} followed:`, ...effects].map((line) => paint.dim(line))
        : []),
    ];
  });
  const differing = new Set(causes.flatMap((cause) => [cause, ...cause.effects]).map(({ pair }) => pair)).size;
  if (differing === 0) return ['No clock differs.'];
  return [
    ...lines,
    '',
    `${counted(differing, 'clock differs', 'clocks differ')}, from ${counted(causes.length, 'cause')}.`,
  ];
}

export function jsonDiff(causes: readonly Cause[]): string {
  const plain = ({ pair, changes }: ChangedClock): object => ({ clock: pair.name, changes });
  const list = causes.map((cause) => ({ ...plain(cause), effects: cause.effects.map(plain) }));
  return `${JSON.stringify({ causes: list }, null, 2)}\n`;
}
