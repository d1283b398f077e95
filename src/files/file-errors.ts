import { InputError } from '../engine/input-error.js';

const CAUSES: Record<string, string | undefined> = {
  ENOENT: 'there is no such file or folder. Check the path',
  ENOTDIR: 'part of the path is not a folder. Check the path',
  EEXIST: 'a file of that name is in the way. Move it, or choose another place',
  EISDIR: 'it is a folder. Name a file in it',
  ELOOP: 'its links go round in a circle. Check the path',
  ENAMETOOLONG: 'the name is too long. Shorten it',
  EACCES: 'permission was refused. Change its permissions, or choose another place',
  EPERM: 'permission was refused. Close it in other programs, or choose another place',
  EBUSY: 'another program has it open. Close it there',
  EROFS: 'the disk is read-only. Choose another place',
  EDQUOT: 'your share of the disk is full. Free some space',
  EFBIG: 'it is larger than this disk allows. Choose another place',
  ENOSPC: 'the disk is full. Free some space',
};

/** Turns a failure that the user can cure into an InputError, and leaves any other as it is. */
export function explainFileError(error: unknown, path: string, verb: 'read' | 'write'): unknown {
  const code = error instanceof Error && 'code' in error ? String(error.code) : '';
  const cause = CAUSES[code];
  return cause ? new InputError(`Cannot ${verb} ${path}: ${cause}.`) : error;
}
