import { inProject } from '../settings.mjs';
import { scratchFolder } from './folders.mjs';
import { launch } from './programs.mjs';
import { freePort } from './test-support.mjs';

/** Serves these files under `root`. `source` is "memory" or "disk". */
export async function startBareNode(bench, root, files, source) {
  const [cwd, port] = [await scratchFolder(bench), await freePort()];
  const largest = Math.max(...files.map(({ bytes }) => bytes));
  const args = [inProject('bench/servers/bare-server.mjs'), root, port, source, largest].map(
    String,
  );
  return launch(bench, { name: 'Bare Node', program: process.execPath, args, cwd, port });
}
