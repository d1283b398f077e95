import type { ReactNode } from 'react';
import { useActsAs } from '../desk/context';
import { Page } from '../desk/page';
import { PeriodBudgets } from './period-budgets';
import { Schedules } from './schedules';
import {
  CallingSettings,
  EligibilitySettings,
  GeneralSettings,
  PlanningSettings,
} from './settings-cards';
import { Webhook } from './webhook';

export default function SettingsPage(): ReactNode {
  const isAdmin = useActsAs('admin');
  return (
    <Page
      title="Settings"
      about={
        isAdmin
          ? 'Changes apply from the next list on.'
          : 'An admin can change the schedules and rules.'
      }
    >
      <div className="columns">
        <GeneralSettings />
        <CallingSettings />
        <EligibilitySettings />
        <PlanningSettings />
      </div>
      <Schedules />
      <PeriodBudgets />
      {isAdmin && <Webhook />}
    </Page>
  );
}
