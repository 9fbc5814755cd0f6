import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export interface Identity {
  cert: string;
  key: string;
  /** The key and the certificate in one file, as Kafka wants them. */
  store: string;
}

/** A certificate for 127.0.0.1, signed by `issuer`, or else a certificate authority of its own. */
export function makeIdentity(folder: string, name: string, issuer?: Identity): Identity {
  const [cert, key, store] = ['crt', 'key', 'pem'].map((type) => join(folder, `${name}.${type}`));
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2'.split(' ');
  const leaf = ['subjectAltName=IP:127.0.0.1', 'basicConstraints=CA:FALSE'];
  const signing = issuer
    ? ['-CA', issuer.cert, '-CAkey', issuer.key, ...leaf.flatMap((line) => ['-addext', line])]
    : [];
  const output = ['-subj', `/CN=${name}`, '-out', cert, '-keyout', key];
  execFileSync('openssl', [...request, ...output, ...signing], { stdio: 'pipe' });
  writeFileSync(store, readFileSync(key, 'utf8') + readFileSync(cert, 'utf8'));
  return { cert, key, store };
}
