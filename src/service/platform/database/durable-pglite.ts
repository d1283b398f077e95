import { fsyncSync } from 'node:fs';
import { PGlite } from '@electric-sql/pglite';
import { NodeFS } from '@electric-sql/pglite/nodefs';
import { forOwnerOnly } from '../../../files/owner-only.js';
import { syncFolder } from '../../../files/sync-to-disk.js';

const NO_FSYNC = '-F';

const SETTINGS = [
  // The default is fdatasync, which Emscripten answers without doing anything.
  'wal_sync_method=fsync',
  // A recycled journal file keeps its old rows, and so the names of people who were erased.
  'wal_recycle=off',
  // Nothing replicates this database, so a table that is rewritten whole can skip the journal.
  'wal_level=minimal',
  'max_wal_senders=0',
];

/** A file or a folder. */
interface Node {
  readonly parent: Node;
  readonly isFolder: boolean;
}

/** The part of Emscripten's bridge to the host's files that is changed here. */
interface Bridge {
  realPath(node: Node): string;
  tryFSOperation(operation: () => void): void;
  /** `nfd` is the host's file descriptor. */
  readonly stream_ops: { fsync?: (stream: { nfd: number; node: Node }) => number };
  readonly node_ops: {
    mknod: (parent: Node, name: string, mode: number, device: number) => Node;
    setattr: (node: Node, attributes: { mode?: number }) => void;
  };
}

/**
 * As it comes, the bridge answers every fsync with success and passes none on. PostgreSQL also
 * trusts that syncing a new table's file saves its name, which not every file system promises.
 */
function passSyncsOn(bridge: Bridge): void {
  const withNewNames = new WeakSet<Node>();
  const { mknod } = bridge.node_ops;
  bridge.node_ops.mknod = (parent, ...rest) => {
    withNewNames.add(parent);
    return mknod(parent, ...rest);
  };
  bridge.stream_ops.fsync = ({ nfd, node }) => {
    bridge.tryFSOperation(() => {
      if (node.isFolder) syncFolder(bridge.realPath(node));
      else fsyncSync(nfd);
      if (withNewNames.delete(node.parent)) syncFolder(bridge.realPath(node.parent));
    });
    return 0;
  };
}

/** PGlite would give its first files to everyone, by a chmod that no umask narrows. */
function keepFilesPrivate({ node_ops: operations }: Bridge): void {
  const { mknod, setattr } = operations;
  operations.mknod = (parent, name, mode, device) =>
    mknod(parent, name, forOwnerOnly(mode), device);
  operations.setattr = (node, attributes) => {
    setattr(node, { ...attributes, mode: attributes.mode && forOwnerOnly(attributes.mode) });
  };
}

class DurableFiles extends NodeFS {
  /** The bridge is changed before PostgreSQL starts, so that recovery from a crash syncs too. */
  override async init(...given: Parameters<NodeFS['init']>): ReturnType<NodeFS['init']> {
    const { emscriptenOpts } = await super.init(...given);
    const changeBridge = ({ NODEFS }: { NODEFS: unknown }): void => {
      passSyncsOn(NODEFS as Bridge);
      keepFilesPrivate(NODEFS as Bridge);
    };
    const preRun = [...(emscriptenOpts.preRun ?? []), changeBridge];
    return { emscriptenOpts: { ...emscriptenOpts, preRun } };
  }
}

/** PGlite with each commit on the disk before it is acknowledged, in files for their owner alone. */
export function startDurably(directory: string): Promise<PGlite> {
  const startParams = [
    ...PGlite.defaultStartParams.filter((flag) => flag !== NO_FSYNC),
    ...SETTINGS.flatMap((setting) => ['-c', setting]),
  ];
  return PGlite.create({ fs: new DurableFiles(directory), startParams });
}
