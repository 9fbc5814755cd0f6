import { z } from 'zod';

export interface Address {
  host: string;
  port: number;
}

const HOST_AND_PORT = /^(?:\[([\da-f:]+)\]|([\w.-]+)):(\d{1,5})$/i;

/** A setting that names a TCP server. */
export const addressSetting = z.string().transform((text, context): Address => {
  const match = HOST_AND_PORT.exec(text);
  const port = Number(match?.[3]);
  if (match && port > 0 && port < 65_536) return { host: match[1] ?? match[2], port };
  context.addIssue({ code: 'custom', message: 'must be HOST:PORT, such as 127.0.0.1:4002' });
  return z.NEVER;
});
