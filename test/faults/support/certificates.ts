import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { serverHome } from '../../service/support/servers.js';

/** A private CA, and a certificate that it has signed for `localhost` alone. */
export function makeCertificates() {
  const owner = serverHome();
  const make = (name: string, ...more: string[]) => {
    const key = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes'];
    const files = ['-subj', `/CN=${name}`, '-keyout', `${name}.key`, '-out', `${name}.pem`];
    execFileSync('openssl', ['req', '-x509', ...key, ...files, ...more], {
      ...owner,
      stdio: 'pipe',
    });
  };
  make('ca');
  make('server', '-CA', 'ca.pem', '-CAkey', 'ca.key', '-addext', 'subjectAltName=DNS:localhost');
  const [ca, certificate, key] = ['ca.pem', 'server.pem', 'server.key'].map((name) =>
    join(owner.cwd, name),
  );
  return { ca, certificate, key, remove: () => rmSync(owner.cwd, { recursive: true }) };
}
