import { Programs1798156800001 } from './001-programs.js';
import { Access1798156800002 } from './002-access.js';
import { Jobs1798156800003 } from './003-jobs.js';
import { People1798156800004 } from './004-people.js';
import { Lists1798156800005 } from './005-lists.js';
import { Logs1798156800006 } from './006-logs.js';
import { Audits1798156800007 } from './007-audits.js';
import { Restores1798156800008 } from './008-restores.js';
import { Parts1798156800009 } from './009-parts.js';
import { Actions1798156800010 } from './010-actions.js';
import { FairShares1798156800011 } from './011-fair-shares.js';
import { Simulations1798156800012 } from './012-simulations.js';
import { Holds1798156800013 } from './013-holds.js';
import { Covariates1798156800014 } from './014-covariates.js';
import { OutagesAndZones1798156800015 } from './015-outages-and-zones.js';
import { Activation1798156800016 } from './016-activation.js';
import { Guesses1798156800017 } from './017-guesses.js';
import { Clock1798156800018 } from './018-clock.js';
import { Aliases1798156800019 } from './019-aliases.js';
import { Scrubbing1798156800020 } from './020-scrubbing.js';
import { Claims1798156800021 } from './021-claims.js';
import { ImportReach1798156800022 } from './022-import-reach.js';
import { PrintedRows1798156800023 } from './023-printed-rows.js';

/** TypeORM runs them in the order of the timestamps that end their names. */
export const MIGRATIONS = [
  Programs1798156800001,
  Access1798156800002,
  Jobs1798156800003,
  People1798156800004,
  Lists1798156800005,
  Logs1798156800006,
  Audits1798156800007,
  Restores1798156800008,
  Parts1798156800009,
  Actions1798156800010,
  FairShares1798156800011,
  Simulations1798156800012,
  Holds1798156800013,
  Covariates1798156800014,
  OutagesAndZones1798156800015,
  Activation1798156800016,
  Guesses1798156800017,
  Clock1798156800018,
  Aliases1798156800019,
  Scrubbing1798156800020,
  Claims1798156800021,
  ImportReach1798156800022,
  PrintedRows1798156800023,
];
