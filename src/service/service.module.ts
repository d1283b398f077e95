import { Module } from '@nestjs/common';
import type { DynamicModule } from '@nestjs/common';
import { ActivityModule } from './activity/activity.module.js';
import { AlertsModule } from './alerts/alerts.module.js';
import { AuditsModule } from './audits/audits.module.js';
import { AuthModule } from './auth/auth.module.js';
import { BackupsModule } from './backups/backups.module.js';
import { BeneficiariesModule } from './beneficiaries/beneficiaries.module.js';
import { CallListsModule } from './call-lists/call-lists.module.js';
import { CallersModule } from './callers/callers.module.js';
import { DashboardModule } from './dashboard/dashboard.module.js';
import { EntriesModule } from './entries/entries.module.js';
import { FairSharesModule } from './fair-shares/fair-shares.module.js';
import { HealthModule } from './health/health.module.js';
import { HistoryModule } from './history/history.module.js';
import { HoldsModule } from './holds/holds.module.js';
import { ImportsModule } from './imports/imports.module.js';
import { JOB_KINDS } from './job-kinds.js';
import { JobsModule } from './jobs/jobs.module.js';
import { ModelHealthModule } from './model-health/model-health.module.js';
import { MetricsModule } from './metrics/metrics.module.js';
import { ModelsModule } from './models/models.module.js';
import { OperationsModule } from './operations/operations.module.js';
import { OutcomesModule } from './outcomes/outcomes.module.js';
import { PlatformModule } from './platform/platform.module.js';
import type { Platform } from './platform/platform.module.js';
import { PrivacyModule } from './privacy/privacy.module.js';
import { ProgramsModule } from './programs/programs.module.js';
import { RestoresModule } from './restores/restores.module.js';
import { SchedulesModule } from './schedules/schedules.module.js';
import { SheetsModule } from './sheets/sheets.module.js';
import { SimulationsModule } from './simulations/simulations.module.js';
import { StatusesModule } from './statuses/statuses.module.js';
import { TimekeepingModule } from './timekeeping/timekeeping.module.js';
import { TimelinesModule } from './timelines/timelines.module.js';
import { TrialsModule } from './trials/trials.module.js';
import { TuningsModule } from './tunings/tunings.module.js';
import { UsersModule } from './users/users.module.js';

const FEATURES = [
  ActivityModule,
  AlertsModule,
  AuditsModule,
  AuthModule,
  BackupsModule,
  BeneficiariesModule,
  CallersModule,
  CallListsModule,
  DashboardModule,
  EntriesModule,
  SheetsModule,
  FairSharesModule,
  HealthModule,
  HistoryModule,
  HoldsModule,
  ImportsModule,
  ModelHealthModule,
  MetricsModule,
  ModelsModule,
  OperationsModule,
  OutcomesModule,
  PrivacyModule,
  ProgramsModule,
  RestoresModule,
  SchedulesModule,
  SimulationsModule,
  StatusesModule,
  TimelinesModule,
  TrialsModule,
  TuningsModule,
  UsersModule,
];

@Module({})
export class ServiceModule {
  static worker(platform: Platform): DynamicModule {
    return {
      module: ServiceModule,
      imports: [PlatformModule.of(platform), JobsModule.of(JOB_KINDS), TimekeepingModule],
    };
  }

  static api(platform: Platform): DynamicModule {
    const { imports = [] } = ServiceModule.worker(platform);
    return { module: ServiceModule, imports: [...imports, ...FEATURES] };
  }
}
