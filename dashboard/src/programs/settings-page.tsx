import type { ReactNode } from 'react';
import { useActsAs, useProgram } from '../desk/context';
import { Page } from '../desk/page';
import { ActionSettings } from './actions-card';
import { PeriodBudgets } from './period-budgets';
import { CallingSettings, GeneralSettings, LogSettings } from './program-cards';
import { EligibilitySettings, PlanningSettings } from './rule-cards';
import { Schedules } from './schedules';
import { Webhook } from './webhook';

export default function SettingsPage(): ReactNode {
  const isAdmin = useActsAs('admin');
  const hasActions = useProgram().otherActions.length > 0;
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
        <LogSettings />
      </div>
      <Schedules />
      <PeriodBudgets />
      {(isAdmin || hasActions) && <ActionSettings />}
      {isAdmin && <PlanningSettings />}
      {isAdmin && <Webhook />}
    </Page>
  );
}
