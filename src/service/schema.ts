import { MIGRATIONS } from '../../migrations/index.js';
import { Activity } from './activity/activity.entity.js';
import { Alert } from './alerts/alert.entity.js';
import { Audit, AuditDocument } from './audits/audit.entity.js';
import { ApiKey, LoginCount, Session, SetupToken } from './auth/credentials.entity.js';
import { User } from './auth/user.entity.js';
import { Beneficiary, Erasure } from './beneficiaries/beneficiary.entity.js';
import { StatementChunk } from './beneficiaries/statement-chunk.entity.js';
import { StatusChange, StatusOverride } from './beneficiaries/status.entity.js';
import { ListShares, ProgramShares } from './fair-shares/fair-shares.entity.js';
import { AttemptBlock, HistoryBlock, PeriodSummary } from './history/history.entity.js';
import { BadRow, Import } from './imports/import.entity.js';
import { SavedMapping, UploadSample } from './imports/mapping.entity.js';
import { JobPart } from './jobs/job-part.entity.js';
import { Job } from './jobs/job.entity.js';
import { CallList, DrawBlock } from './listings/call-list.entity.js';
import { CallerProfile, ListCallers, ProgramCallers } from './listings/callers.entity.js';
import { CallRequest, Entry } from './listings/entry.entity.js';
import { Outcome } from './listings/outcome.entity.js';
import { HealthCheck } from './model-health/health-check.entity.js';
import { ModelVersion } from './models/model-version.entity.js';
import { PeriodBudget } from './programs/period-budget.entity.js';
import { Program } from './programs/program.entity.js';
import { Restore } from './restores/restore.entity.js';
import { Schedule } from './schedules/schedule.entity.js';
import { PrintedRow } from './sheets/printed-row.entity.js';
import { Simulation } from './simulations/simulation.entity.js';
import { FileHold } from './statuses/hold.entity.js';
import { FileChunk, StoredFile } from './storage/stored-file.entity.js';
import { ClockRecord } from './timekeeping/clock-record.entity.js';
import { Trial, TrialAssignment, TrialLottery } from './trials/trial.entity.js';
import { Tuning } from './tunings/tuning.entity.js';

export const SCHEMA = {
  entities: [
    Activity,
    Alert,
    ApiKey,
    Audit,
    AuditDocument,
    BadRow,
    Beneficiary,
    CallerProfile,
    CallList,
    CallRequest,
    ClockRecord,
    DrawBlock,
    Entry,
    Erasure,
    FileChunk,
    FileHold,
    HealthCheck,
    HistoryBlock,
    AttemptBlock,
    Import,
    Job,
    JobPart,
    ListCallers,
    ListShares,
    LoginCount,
    ModelVersion,
    Outcome,
    PeriodBudget,
    PeriodSummary,
    PrintedRow,
    Program,
    ProgramCallers,
    ProgramShares,
    Restore,
    SavedMapping,
    Schedule,
    Session,
    SetupToken,
    Simulation,
    StatementChunk,
    StatusChange,
    StatusOverride,
    StoredFile,
    Trial,
    TrialAssignment,
    TrialLottery,
    Tuning,
    UploadSample,
    User,
  ],
  migrations: MIGRATIONS,
};
