import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import type { AddressInfo, Socket } from 'node:net';

interface Link {
  /** The first bytes that the client sent. */
  greeting?: Buffer;
  /** For good: nothing passes either way, and neither side learns that the other has closed. */
  silent: boolean;
  closedByClient?: true;
}

/** Stands before the server at a URL, on loopback, and can go silent as a network does. */
export async function startProxy(target: string) {
  const links: Link[] = [];
  const sockets: Socket[] = [];
  let trigger: { texts: string[]; link?: Link; struck(): void } | undefined;
  let down = false;

  const server = createServer({ allowHalfOpen: true, noDelay: true }, (client) => {
    const link: Link = { silent: down };
    const port = Number(new URL(target).port);
    const upstream = connect({ port, host: '127.0.0.1', allowHalfOpen: true, noDelay: true });
    for (const [from, to] of [
      [client, upstream],
      [upstream, client],
    ]) {
      from.on('data', (bytes) => link.silent || to.write(bytes));
      from.on('end', () => link.silent || to.end());
      from.on('error', () => link.silent || to.destroy());
    }
    for (const event of ['end', 'close']) client.on(event, () => (link.closedByClient = true));
    client.on('data', (bytes) => {
      link.greeting ??= bytes;
      if (!trigger || (trigger.link ?? link) !== link || !bytes.includes(trigger.texts[0])) return;
      trigger.link = link;
      trigger.texts.shift();
      if (trigger.texts.length > 0) return;
      link.silent = true;
      trigger.struck();
      trigger = undefined;
    });
    links.push(link);
    sockets.push(client, upstream);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = new URL(target);
  url.port = String((server.address() as AddressInfo).port);

  const silenceOpen = () => links.forEach((link) => (link.silent = true));
  return {
    url: url.href,
    links,
    /** New connections still work. */
    silenceOpen,
    silenceAll() {
      down = true;
      silenceOpen();
    },
    /** Silences the next connection to send these texts in turn. The server still gets the last. */
    silenceAfter: (...texts: string[]) =>
      new Promise<void>((struck) => (trigger = { texts, struck })),
    close() {
      for (const socket of sockets) socket.destroy();
      server.close();
    },
  };
}
