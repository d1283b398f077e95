import { once } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { InputError } from '../../../engine/input-error.js';
import { SECOND_MS } from '../clock.js';

/** How long a stopping service lets requests finish. */
const GRACE_MS = 3 * SECOND_MS;
const IDLE_CHECK_MS = 50;

/** Returns the address to open in a browser. */
export async function listen(server: Server, port: number, host: string): Promise<string> {
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'EADDRINUSE') throw new InputError(`Port ${port} is in use. Give another --port.`);
    throw new InputError(
      `Cannot listen on ${host}, port ${port} (${code}). Check --host and --port.`,
    );
  }
  const { address, family, port: bound } = server.address() as AddressInfo;
  if (address === '0.0.0.0' || address === '::') return `http://localhost:${bound}`;
  return `http://${family === 'IPv6' ? `[${address}]` : address}:${bound}`;
}

export async function drain(server: Server): Promise<void> {
  const idle = setInterval(() => {
    server.closeIdleConnections();
  }, IDLE_CHECK_MS);
  const overdue = setTimeout(() => {
    server.closeAllConnections();
  }, GRACE_MS);
  await new Promise((resolve) => server.close(resolve));
  clearInterval(idle);
  clearTimeout(overdue);
}
