import { BlockList, isIP } from 'node:net';
import { hostname } from 'node:os';

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet('127.0.0.0', 8, 'ipv4');
LOOPBACK.addAddress('::1', 'ipv6');

const HOST_HEADER = /^(?:\[([\da-f:.]+)\]|([\w.-]+?)\.?)(?::\d+)?$/;

export function isLoopback(host: string): boolean {
  const version = isIP(host);
  if (version === 0) return host.toLowerCase() === 'localhost';
  return LOOPBACK.check(host, version === 4 ? 'ipv4' : 'ipv6');
}

/**
 * Tells whether a Host header names this gateway. A foreign site can point a name of its own at
 * this address and so read from it (DNS rebinding). It cannot do that with a bare address.
 */
export function hostCheck(furtherNames: string[]): (header: string | undefined) => boolean {
  const names = new Set(['localhost', hostname(), ...furtherNames].map(nameIn));
  return (header) => {
    const name = nameIn(header ?? '');
    return name !== undefined && (isIP(name) !== 0 || names.has(name));
  };
}

/** An address at which this machine reaches a listener on `host`. */
export function localUrl(host: string, port: number): string {
  if (host === '0.0.0.0' || host === '::') return `http://127.0.0.1:${port}`;
  return `http://${isIP(host) === 6 ? `[${host}]` : host}:${port}`;
}

function nameIn(hostAndPort: string): string | undefined {
  const match = HOST_HEADER.exec(hostAndPort.trim().toLowerCase());
  return match?.[1] ?? match?.[2];
}
