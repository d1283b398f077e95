import { hasAllSites } from '../access/principal.js';
import type { Principal } from '../access/principal.js';
import { notFound } from '../platform/http/problem.js';
import type { Import } from './import.entity.js';

/** Those limited to some sites see only the imports that they made. */
export function visible(who: Principal, upload: Import): Import {
  if (!hasAllSites(who) && upload.creatorId !== who.id) throw notFound('import');
  return upload;
}
