import type { AddressInfo } from 'node:net';
import { fileURLToPath } from 'node:url';
import { InputError } from '@vixd/market';
import { builtFile, type ServiceContext } from '@vixd/service';
import { fastify, type FastifyError, type FastifyInstance } from 'fastify';
import { Access } from './access.ts';
import { addGuards, refuse } from './guards.ts';
import { hostCheck, isLoopback, localUrl } from './hosts.ts';
import { addPageRoutes } from './page-routes.ts';
import type { GatewaySettings } from './settings.ts';

const SHORT_TOKEN_LENGTH = 16;

const LISTEN_FAULTS: Record<string, string> = {
  EADDRINUSE: 'it is in use. Choose another with --port or VIXD_PORT',
  EACCES: 'this user may not use that port',
  EADDRNOTAVAIL: 'VIXD_HOST is not an address of this machine',
  ENOTFOUND: 'VIXD_HOST is not a known name',
};

/** A guarded server with the page on it, and no figures yet. */
export function createHttpServer(
  { log, now }: ServiceContext,
  { host, token, allowedHosts }: GatewaySettings,
): FastifyInstance {
  if (!token && !isLoopback(host)) {
    throw new InputError(
      `Positions are confidential, so listening on ${host} needs a token. Set VIXD_TOKEN.`,
    );
  }
  if (token && token.length < SHORT_TOKEN_LENGTH) {
    log.warn('VIXD_TOKEN is short enough to guess; "openssl rand -hex 24" makes a good one');
  }
  const access = token ? new Access(token, now) : undefined;

  // Requests are not logged, so no header or address with a secret in it can reach the logs.
  const app = fastify({ logger: false, forceCloseConnections: true, requestTimeout: 30_000 });
  app.setNotFoundHandler((_, reply) =>
    refuse(reply, 404, 'Nothing is here. Try / or /v1/records.'),
  );
  app.setErrorHandler((error: FastifyError, _, reply) => {
    log.error({ err: error }, 'A request failed');
    return refuse(reply, 500, 'The gateway failed. Its log has the cause.');
  });
  addGuards(app, { access, isOwnHost: hostCheck([host, ...allowedHosts.split(',')]) });
  addPageRoutes(app, fileURLToPath(builtFile('page')), access);
  return app;
}

/** Gives the address to open in a browser. */
export async function listen(
  app: FastifyInstance,
  { host, port }: GatewaySettings,
): Promise<string> {
  try {
    await app.listen({ host, port });
  } catch (error) {
    const fault = LISTEN_FAULTS[(error as NodeJS.ErrnoException).code ?? ''];
    throw fault ? new InputError(`Cannot listen on ${host} port ${port}: ${fault}.`) : error;
  }
  return localUrl(host, (app.server.address() as AddressInfo).port);
}
