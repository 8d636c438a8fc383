import { randomBytes } from 'node:crypto';
import { mkdir, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { SendMailOptions } from 'nodemailer';
import { z } from 'zod';
import type { Platform } from '../platform.js';
import { smtpTransport } from './smtp.js';

export interface Mail {
  to: string;
  subject: string;
  body: string;
  language: string;
}

const TIMEOUT_MS = 15_000;

/** The server will never take mail for this address, so trying again is of no use. */
const refusedRecipient = z.object({
  command: z.literal('RCPT TO'),
  responseCode: z.literal([501, 550, 551, 553]),
  // Some servers use these codes when it is our settings that they refuse, which can be mended.
  response: z.string().refine((words) => !/\b5\.7\.\d|relay|authenticat/i.test(words)),
});

async function writeToFolder(folder: string, message: SendMailOptions): Promise<void> {
  const { createTransport } = await import('nodemailer');
  const composed = await createTransport({ streamTransport: true }).sendMail(message);
  const time = new Date().toISOString().replaceAll(':', '');
  const path = join(folder, `${time}-${randomBytes(4).toString('hex')}`);
  await mkdir(folder, { recursive: true, mode: 0o700 });
  await writeFile(`${path}.tmp`, composed.message, { mode: 0o600, flush: true });
  await rename(`${path}.tmp`, `${path}.eml`);
}

/** Hands the mail to the SMTP server, or writes it to a file. Throws if a later try may work. */
export async function sendMail({ config, log, siteUrl }: Platform, mail: Mail): Promise<void> {
  const host = new URL(siteUrl()).hostname;
  const message: SendMailOptions = {
    from: config.mailFrom ?? `Shoebox <shoebox@${/^\[|^[\d.]+$/.test(host) ? 'localhost' : host}>`,
    to: { name: '', address: mail.to },
    subject: mail.subject,
    text: mail.body,
    textEncoding: 'quoted-printable',
    headers: { 'Content-Language': mail.language, 'Auto-Submitted': 'auto-generated' },
  };
  if (!config.smtpUrl) return writeToFolder(join(config.dataDir, 'mail'), message);

  const transport = await smtpTransport(config.smtpUrl, TIMEOUT_MS);
  try {
    await transport.sendMail(message);
  } catch (err) {
    if (!refusedRecipient.safeParse(err).success) throw err;
    log.error({ err }, 'the mail server refused the recipient for good');
  } finally {
    transport.close();
  }
}
