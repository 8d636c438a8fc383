/** Shows progress on standard error: one line that changes on a terminal, else a line now and then. */
export function progress(): { show: (text: string) => void; end: () => void } {
  const { isTTY } = process.stderr;
  const everyMs = isTTY ? 100 : 2000;
  let lastShown = -Infinity;
  return {
    show(text) {
      if (performance.now() - lastShown < everyMs) return;
      lastShown = performance.now();
      process.stderr.write(isTTY ? `\r\x1b[K${text}` : `${text}\n`);
    },
    end() {
      if (isTTY) process.stderr.write('\r\x1b[K');
    },
  };
}
