import { existsSync } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import { format, resolveConfig } from 'prettier';
import { SCENARIOS } from '../scenarios/all.mjs';
import { inProject } from '../settings.mjs';
import { chartOf } from './chart.mjs';

const RESULTS = inProject('bench/results.json');
const CHART = inProject('docs/performance.svg');

const shortened = (_, value) => (typeof value === 'number' ? Number(value.toPrecision(5)) : value);

export async function savedResults() {
  return existsSync(RESULTS) ? JSON.parse(await readFile(RESULTS, 'utf8')) : {};
}

/** Replaces one scenario's figures, keeps the others, and draws the chart again. */
export async function saveResult(name, result) {
  const merged = { ...(await savedResults()), [name]: result };
  const results = Object.fromEntries(SCENARIOS.map(({ name }) => [name, merged[name]]));
  const style = { ...(await resolveConfig(RESULTS)), parser: 'json' };
  await writeFile(RESULTS, await format(JSON.stringify(results, shortened), style));
  const chart = chartOf(results);
  if (chart) await writeFile(CHART, chart);
}
