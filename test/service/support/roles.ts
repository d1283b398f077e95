/** Who may call each route besides admins, written apart from the code so that each checks the other. */
const OPERATIONS = {
  public: 'checkLive checkReady createSession getSetup completeSetup',
  'coordinator analyst viewer caller': `listSessions deleteCurrentSession deleteSession getMe
    changePassword listPrograms getProgram`,
  'coordinator analyst viewer': 'listAudits getAudit exportAudit',
  'coordinator analyst caller': 'listEntries',
  'coordinator analyst': `listJobs getJob cancelJob listAlerts closeAlert listBeneficiaries
    getBeneficiary listSites getTimeline listPeriods listPeriodBudgets listSchedules getCatalogue
    listModels getModel listCallLists getCallList getCallListProgress getStanding exportCallList
    getOperations listTrials getTrial listTrialAssignments listHealthChecks getHealthCheck
    listSimulations runWhatIf getWhatIf runSeasonStudy getSeasonStudy runAdvisorStudy getAdvisorStudy
    listTunings getTuning getFairShares getListShares getHandovers getControlArms setControlArms`,
  'coordinator caller': 'putOutcome',
  coordinator: `createImport importBeneficiaryBatch importHistoryBatch listImports getImport
    applyImport revertImport listBadRows exportBadRows voidPeriod restorePeriod setPeriodBudget
    deletePeriodBudget setBeneficiaryStatus createCallList publishCallList cancelCallList
    markCallListPrinted listCallers reassignEntries shareOutCallList addEntry createCallRequest
    listCallRequests deleteCallRequest getSampleFile listMappings setMapping deleteMapping
    getImportColumns updateFairShares updateCaller getCallerRules updateCallerRules listHolds
    listSheets listDoubts settleDoubt previewRevert undoImportStops`,
  analyst: `trainModel downloadModel setActiveModel makeAudit draftTrial discardTrial startTrial
    endTrial checkModelHealth createTuning proposeTuningValue approveTuningValue`,
  caller: 'listMyEntries',
  '': `confirmClock createProgram updateProgram getWebhook setWebhook setListSchedule setRetrainingSchedule
    deleteSchedule exportBeneficiary eraseBeneficiary createUser listUsers getUser updateUser
    resetPassword deleteUserSessions createApiKey listApiKeys revokeApiKey listActivity
    listBackups createBackup downloadBackup downloadEncryptedBackup
    getBackupSchedule listRestores confirmRestore`,
};

export const ROLES_OF = new Map(
  Object.entries(OPERATIONS).flatMap(([roles, operations]) =>
    operations.split(/\s+/).map((operation) => [operation, roles.split(' ')] as const),
  ),
);
