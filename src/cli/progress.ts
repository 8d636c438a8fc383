interface Progress {
  show: (text: string) => void;
  /** Prints a warning in place of the changing line. */
  warn: (text: string) => void;
  end: () => void;
}

/** Shows progress on standard error: one line that changes on a terminal, else a line now and then. */
export function progress(): Progress {
  const { isTTY } = process.stderr;
  const everyMs = isTTY ? 100 : 2000;
  let lastShown = -Infinity;
  const end = (): void => {
    if (isTTY) process.stderr.write('\r\x1b[K');
  };
  return {
    show(text) {
      if (performance.now() - lastShown < everyMs) return;
      lastShown = performance.now();
      process.stderr.write(isTTY ? `\r\x1b[K${text}` : `${text}\n`);
    },
    warn(text) {
      end();
      console.error(`warning: ${text}`);
    },
    end,
  };
}
