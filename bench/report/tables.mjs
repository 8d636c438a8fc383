import { format } from 'prettier';
import { SCENARIOS } from '../scenarios/all.mjs';
import { describeConditions } from './conditions.mjs';
import { HEADINGS, number } from './figures.mjs';

const USUAL_FIGURES = ['cpuMs', 'perSecond', 'p99Ms', 'peakMb'];

function markdown([head, ...rows], align) {
  const rule = head.map((_, column) => (column === 0 ? '---' : align));
  return [head, rule, ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

function verdictRow({ work, value, unit, range, atLeast, atMost, met }) {
  const row = [work, `${number(value)} ${unit}`, range?.map(number).join(' to ') ?? ''];
  if (met === undefined) return [...row, '', ''];
  const target = atLeast === undefined ? `at most ${atMost}` : `at least ${atLeast}`;
  return [...row, target, met ? 'met' : '**missed**'];
}

function sidesTable(sides, figures) {
  const cell = (value) => (value === undefined ? '' : number(value));
  return [
    ['', ...figures.map((figure) => HEADINGS[figure])],
    ...sides.map((side) => [side.name, ...figures.map((figure) => cell(side[figure]))]),
  ];
}

function section({ title, table, figures = USUAL_FIGURES }, result) {
  if (!result?.sides) return [];
  const rows = table ? table(result) : sidesTable(result.sides, figures);
  return [`### ${title}`, markdown(rows, '--:'), (result.notes ?? []).join(' ')];
}

/** Markdown, to go into docs/performance.md as it is. */
export function tablesOf(results) {
  const verdicts = Object.values(results).flatMap((result) => result.verdicts.map(verdictRow));
  const head = ['Work', 'Result', 'Over the rounds', 'Target', ''];
  const blocks = [
    verdicts.length > 0 ? markdown([head, ...verdicts], '---') : '',
    ...describeConditions(results),
    ...SCENARIOS.flatMap((scenario) => section(scenario, results[scenario.name])),
  ];
  return format(blocks.join('\n\n'), { parser: 'markdown' });
}
