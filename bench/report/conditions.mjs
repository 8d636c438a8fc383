import { spawnSync } from 'node:child_process';
import { availableParallelism, cpus, totalmem } from 'node:os';
import { inProject } from '../settings.mjs';

/** Kept with each scenario's figures, since scenarios may be run apart. */
export function conditionsOf({ rounds, seconds }) {
  const git = spawnSync('git', ['describe', '--always', '--dirty'], { cwd: inProject('') });
  const memory = Math.round(totalmem() / 2 ** 30);
  return {
    date: new Date().toISOString().slice(0, 10),
    commit: git.status === 0 ? git.stdout.toString().trim() : undefined,
    machine: `${availableParallelism()} cores of ${cpus()[0].model}, ${memory} GB`,
    node: process.versions.node,
    rounds,
    seconds,
  };
}

/** One sentence for each set of conditions among the results. */
export function describeConditions(results) {
  const sentences = Object.values(results).map(
    ({ conditions: { machine, node, rounds, seconds } }) =>
      `${machine}; Node ${node}; ${rounds} ${rounds === 1 ? 'round' : 'rounds'} of ${seconds} s.`,
  );
  return [...new Set(sentences)];
}
