export const HEADINGS = {
  cpuMs: 'CPU a request, ms',
  perSecond: 'Requests a second',
  p50Ms: 'Median, ms',
  p99Ms: 'p99, ms',
  medianMb: 'Median memory, MB',
  peakMb: 'Peak memory, MB',
  backgroundPerSecond: 'Uploads a second',
};

/** To three digits. */
export const number = (value) => value.toLocaleString('en', { maximumSignificantDigits: 3 });
