import { setting } from '@vixd/service';
import { z } from 'zod';

export const gatewaySettings = z.object({
  host: z.string().min(1).default('127.0.0.1').describe('The address to listen on'),
  port: setting.port.default(8080).describe('0 takes a free port'),
  token: z
    .string()
    .regex(/^[!-~]*$/, 'must be printable ASCII without spaces, to travel in a header')
    .optional()
    .describe('Demanded of every reader when set. Required on any address but loopback'),
  allowedHosts: z
    .string()
    .default('')
    .describe('Further host names that the gateway answers to, separated by commas'),
  archive: z.string().optional().describe('The archive that /v1/archive serves'),
  maxStreams: setting.count
    .default(2000)
    .describe('Event streams open at once; further ones are refused'),
});
export type GatewaySettings = z.infer<typeof gatewaySettings>;
