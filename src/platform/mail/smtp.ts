import type { Transporter } from 'nodemailer';

/** Options in the URL's query, such as `?requireTLS=true`, win over these time limits. */
export async function smtpTransport(url: string, timeoutMs: number): Promise<Transporter> {
  const { createTransport } = await import('nodemailer');
  const withLimits = new URL(url);
  for (const limit of ['dnsTimeout', 'connectionTimeout', 'greetingTimeout', 'socketTimeout']) {
    if (!withLimits.searchParams.has(limit)) withLimits.searchParams.set(limit, String(timeoutMs));
  }
  return createTransport(withLimits.href);
}
