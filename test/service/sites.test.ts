import { randomUUID } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { Client } from './support/client.js';
import { operationsOf } from './support/contract.js';
import { csv, LAST_WEEK, readyProgram, THIS_WEEK, weekAfter } from './support/files.js';
import { furnishedProgram } from './support/furnished.js';
import { useService } from './support/service.js';
import { columnsByTable } from './support/whole-database.js';

const t = useService('embedded');
const { admin } = t;

/** The only routes that write and concern no site. */
const ABOUT_HERSELF = `createSession deleteCurrentSession deleteSession changePassword completeSetup`;

describe('a user with one site, on every route that writes', () => {
  type Attempt = [values: object, body?: object | string];

  /** Columns that anyone's work moves on, and tables that only record who did what. */
  const MOVING = {
    program: ['people_revision', 'history_revision'],
    call_list: ['exported_at', 'last_rank'],
    period_summary: ['observed', 'state_sum'],
  };
  /** Packed by blocks of people, so they are compared through the timelines. */
  const PACKED = ['history_block', 'attempt_block', 'statement_chunk'];
  const LOGS = ['activity', 'session', 'login_count', 'clock_record'];

  /** All that is not the North's: the rows of other sites' people, and what the whole program shares. */
  async function beyondNorth(programId: string, users: string[], callerId: string) {
    const north = `SELECT person FROM beneficiary WHERE program_id = '${programId}' AND site = 'North'`;
    const their = `ANY('{${users}}')`;
    const imports = `SELECT id FROM import WHERE creator_id = ${their}`;
    const files = `SELECT file_id FROM import WHERE creator_id = ${their}`;
    const audits = `SELECT id FROM audit WHERE site_keys = '{north}'`;
    const theirs = {
      job: `actor->>'id' = ${their}`,
      import: `id IN (${imports})`,
      bad_row: `import_id IN (${imports})`,
      stored_file: `id IN (${files})`,
      file_chunk: `file_id IN (${files})`,
      upload_sample: `file_id IN (${files})`,
      audit: `id IN (${audits})`,
      audit_document: `audit_id IN (${audits})`,
      caller_profile: `caller_id = '${callerId}'`,
      printed_row: `(call_list_id, rank) IN (SELECT call_list_id, rank FROM entry WHERE person IN (${north}))`,
      alert: `person IN (${north}) OR subject_id IN (${imports})`,
    };
    const found: Record<string, unknown> = {};
    for (const [table, columns] of Object.entries(await columnsByTable(t))) {
      if ([...PACKED, ...LOGS].includes(table)) continue;
      const own = theirs[table] ?? (columns.includes('person') ? `person IN (${north})` : 'false');
      found[table] = await t.query(
        `SELECT to_jsonb(r) - $1::text[] AS row FROM ${table} r WHERE (${own}) IS NOT true ORDER BY 1`,
        [MOVING[table] ?? []],
      );
    }
    found.timeline = await admin.get(`/programs/${programId}/beneficiaries/B2/timeline`);
    return found;
  }

  it('changes nothing of another site, or of the whole program', async () => {
    const { id, list, pathOf } = await furnishedProgram(t);
    const program = `/programs/${id}`;
    const sites = ['North'];
    const [northCaller, southCaller] = await Promise.all(
      ['North', 'South'].map((site) => t.user('caller', id, { sites: [site] })),
    );
    const key = new Client(t);
    const made = await admin.post('/api-keys', {
      name: 'North',
      role: 'coordinator',
      programIds: [id],
      sites,
    });
    key.token = made.token;
    const users = {
      coordinator: await t.user('coordinator', id, { sites }),
      analyst: await t.user('analyst', id, { sites }),
      key,
    };
    const ids = [users.coordinator.id, users.analyst.id, made.id];

    const [north, south] = ['North', 'South'].map((site) =>
      list.entries.findLast((entry) => entry.site === site),
    );
    const unlisted = (await admin.all(`${program}/beneficiaries`)).filter(
      (person) => !list.entries.some(({ beneficiaryId }) => beneficiaryId === person.id),
    );
    const [northerners, southerners] = ['North', 'South'].map((site) =>
      unlisted.filter((person) => person.site === site).map((person) => person.id),
    );
    const doubted = [northerners.pop(), southerners.pop()].map((one) => `${one},2026-02-20`);
    await admin.import(id, 'beneficiaries', csv('id,Date of death', ...doubted));
    const [{ kind, cause, header, code }] = await admin.all(`${program}/doubts`);
    await admin.put(`${program}/mappings/history`, { columns: [{ header: 'id', role: 'id' }] });
    await admin.report(south, 'no_answer', { urgent: true });
    const request = await admin.post(`${program}/call-requests`, { beneficiaryId: southerners[0] });
    const draft = await admin.makeList(id, { period: weekAfter(THIS_WEEK, 1), draft: true });
    const preview = await admin.import(
      id,
      'beneficiaries',
      csv('id,age', 'B2,50'),
      '&preview=true',
    );
    const alerts = await admin.all(`${program}/alerts`);
    const jobs = await admin.all(`/jobs?programId=${id}`);

    const register = csv(
      'id,site,age,status',
      'B1,North,41,',
      'B2,North,42,opted_out',
      'N1,South,43,',
    );
    const mapping = { columns: [{ header: 'status', role: 'ignore' }] };
    const taking = '?skipBadRows=true';
    const at = t.now().toISOString();
    const both = (attempt: (person: string) => Attempt) =>
      [northerners.pop(), southerners[1]].map(attempt);
    const onImports = async (user: Client, more: string, body?: object): Promise<Attempt[]> => {
      const own = await user.import(
        id,
        'beneficiaries',
        `${register}B3,North,${20 + northerners.length},\n`,
        more,
      );
      northerners.shift();
      return [
        [{ id: own.importId }, body],
        [{ id: preview.importId }, body],
        [{}, body],
      ];
    };
    /** For each route that is narrowed to her sites, requests within them and beyond them. */
    const ATTEMPTS: Record<string, (user: Client) => Attempt[] | Promise<Attempt[]>> = {
      closeAlert: () => alerts.map((alert) => [{ id: alert.id }]),
      cancelJob: () => jobs.slice(0, 2).map((job) => [{ id: job.id }]),
      makeAudit: () => [
        [{}, {}],
        [{}, { sites: ['South'] }],
      ],
      updateCaller: () =>
        [northCaller.id, southCaller.id, undefined].map((callerId) => [
          { callerId },
          { languages: ['Hindi'] },
        ]),
      reassignEntries: () =>
        [north, south].map((entry) => [{}, { entryIds: [entry.id], callerId: northCaller.id }]),
      shareOutCallList: () => [[{}], [{ id: draft.id }]],
      markCallListPrinted: () => [[{}]],
      addEntry: () => both((beneficiaryId) => [{}, { beneficiaryId }]),
      createCallRequest: () => both((beneficiaryId) => [{}, { beneficiaryId }]),
      deleteCallRequest: () => [[{}], [{ id: request.id }]],
      setBeneficiaryStatus: () =>
        both((beneficiaryId) => [{ beneficiaryId }, { status: 'opted_out', reason: 'Asked' }]),
      putOutcome: () =>
        [north, south].map((entry) => [
          { id: randomUUID() },
          { entryId: entry.id, result: 'reached', at },
        ]),
      settleDoubt: () => [[{}, { kind, cause, header, code, status: 'active' }]],
      createImport: () => [
        [{ query: `${taking}&kind=beneficiaries` }, register],
        [{ query: `${taking}&kind=calls` }, csv('id,date', `B1,${LAST_WEEK}`, `B2,${LAST_WEEK}`)],
      ],
      importBeneficiaryBatch: () => [
        [{ query: taking }, { rows: [{ id: 'B1' }, { id: 'B2', name: 'Changed' }] }],
      ],
      importHistoryBatch: () =>
        [0, 1].map((state) => [
          { query: taking },
          { rows: ['B1', 'B2'].map((person) => ({ id: person, period: LAST_WEEK, state })) },
        ]),
      applyImport: (user) => onImports(user, '&preview=true', { skipBadRows: true, mapping }),
      revertImport: (user) => onImports(user, '&skipBadRows=true'),
      undoImportStops: (user) => onImports(user, '&skipBadRows=true', { reason: 'A slip' }),
    };

    const writing = operationsOf(t.document).filter(({ method }) => method !== 'get');
    const reaching = (reach: string) =>
      writing.filter((operation) => operation['x-reach'] === reach);
    const namesOf = (operations) => operations.map(({ operationId }) => operationId).sort();
    expect(namesOf(reaching('own_sites'))).toEqual(Object.keys(ATTEMPTS).sort());
    expect(namesOf(reaching('no_site'))).toEqual(ABOUT_HERSELF.split(' ').sort());

    const before = await beyondNorth(id, ids, northCaller.id);
    const done = new Set<string>();
    for (const [name, user] of Object.entries(users)) {
      for (const { operationId, method, path } of reaching('all_sites')) {
        const { status } = await user.send(method, pathOf(path), {});
        expect(status, `${name} ${operationId}`).toBe(403);
      }
      for (const { operationId, method, path, 'x-roles': roles } of reaching('own_sites')) {
        if (!roles.includes(name === 'key' ? 'coordinator' : name)) continue;
        for (const [values, body] of await ATTEMPTS[operationId](user)) {
          const sent = user.send(method, pathOf(path, values) + (values['query'] ?? ''), body);
          const {
            status,
            text,
            body: answer,
          } = await (typeof body === 'string' ? sent.type('text/csv') : sent);
          // A request that is refused for its form would have tested nothing.
          expect(status, `${name} ${operationId} ${text}`).not.toBe(400);
          if (status === 202) await user.result(answer);
          if (status < 300) done.add(operationId);
        }
      }
      expect(await beyondNorth(id, ids, northCaller.id), name).toEqual(before);
    }
    expect([...done, 'cancelJob'].sort()).toEqual(Object.keys(ATTEMPTS).sort());

    for (const { operationId, method, path, 'x-reach': reach } of operationsOf(t.document)) {
      if (method !== 'get' || reach === 'all_sites') continue;
      for (const user of Object.values(users)) {
        const { text, body } = await user.send('get', pathOf(path, { beneficiaryId: 'B2' }));
        // Even numbers are at South.
        expect(text ?? String(body), operationId).not.toMatch(/Mother \d*[02468]\b|"B\d*[02468]"/);
      }
    }
  });
});

describe("one site's imports", () => {
  const OPT_OUT = csv('id,status', 'B2,opted_out');
  const IGNORING = { columns: [{ header: 'status', role: 'ignore' }] };
  const person = (id: string, who: string) => admin.get(`/programs/${id}/beneficiaries/${who}`);
  const mappingOf = async (id: string) =>
    (await admin.all(`/programs/${id}/mappings`)).find(({ kind }) => kind === 'beneficiaries')
      .mapping;

  async function start() {
    const id = await readyProgram(t, 4);
    const north = await t.user('coordinator', id, { sites: ['North'] });
    const preview = async (file: string) =>
      `/imports/${(await north.import(id, 'beneficiaries', file, '&preview=true')).importId}`;
    return { id, north, preview };
  }

  it("use her mapping for her own file, whoever applies it, and drop no other site's opt-out", async () => {
    const { id, north, preview } = await start();
    await north.run(`${await preview(csv('id,status', 'B1,moved'))}/apply`, { mapping: IGNORING });
    expect((await person(id, 'B1')).status).toBe('active');
    const waiting = await preview(csv('id,status', 'B3,moved'));
    await north.run(`${waiting}/apply`, { mapping: IGNORING, preview: true });
    await admin.run(`${waiting}/apply`);
    expect((await person(id, 'B3')).status).toBe('active');

    expect(await mappingOf(id)).toBeNull();
    await admin.import(id, 'beneficiaries', OPT_OUT);
    expect((await person(id, 'B2')).status).toBe('opted_out');
  });

  it("leave the program's mapping when they are undone", async () => {
    const { id, north, preview } = await start();
    const mapping = { columns: [{ header: 'left', role: 'opted_out' }] };
    const byAdmin = await preview(csv('id,left,age', 'B1,no,31'));
    await admin.run(`${byAdmin}/apply`, { mapping });
    const byHer = await preview(csv('id,left,age', 'B3,no,33'));
    await north.run(`${byHer}/apply`, { mapping });

    expect(await north.get(`${byAdmin}/revert`)).toMatchObject({
      restoresMapping: false,
      notRestored: [expect.stringContaining('serves every site')],
    });
    await north.run(`${byAdmin}/revert`);
    await admin.run(`${byHer}/revert`);
    expect(await mappingOf(id)).toEqual(mapping);
  });

  it("teach nothing about how another site's dates are written", async () => {
    const { id, north } = await start();
    const dated = (who: string, day: string) => csv('id,enrolled_on', `${who},${day}`);
    await admin.import(id, 'beneficiaries', dated('B2', '25/01/2026'));
    await north.import(id, 'beneficiaries', dated('B1', '01/02/2026'), '&dateOrder=month-first');
    await north.import(id, 'beneficiaries', dated('B3', '01/02/2026'));
    await admin.import(id, 'beneficiaries', dated('B4', '01/02/2026'));
    expect((await person(id, 'B3')).enrolledOn).toBe('2026-01-02');
    expect((await person(id, 'B4')).enrolledOn).toBe('2026-02-01');
  });

  it("change neither the program's states nor its use of a shared feature", async () => {
    const { id, north, preview } = await start();
    const as = (header: string, role: string) => ({ mapping: { columns: [{ header, role }] } });
    const castes = await admin.import(
      id,
      'beneficiaries',
      csv('id,caste', 'B2,a', 'B4,b'),
      '&preview=true',
    );
    await admin.run(`/imports/${castes.importId}/apply`, as('caste', 'audit'));
    const apply = `${await preview(csv('id,caste,age,tribe', 'B1,a,30,x', 'B3,b,31,y'))}/apply`;
    await north.send('post', apply, as('caste', 'feature')).expect(403);
    await north.send('post', apply, as('age', 'audit')).expect(403);
    await north.run(apply, as('tribe', 'audit'));
    const [{ feature_marks: marks }] = await t.query('SELECT * FROM program WHERE id = $1', [id]);
    expect(marks).toMatchObject(['caste', 'tribe'].map((name) => ({ name, auditOnly: true })));

    const higher = csv('id,period,state', `B1,${LAST_WEEK},2`);
    const job = await north.ended(await north.upload(id, 'history', higher, '&asWritten=true'));
    expect(job.error).toMatch(/states above 1/);
  });

  it("cannot be undone by her once they are about another site's people", async () => {
    const { id, north, preview } = await start();
    const widened = await preview(csv('id,age', 'B3,33', 'B4,44'));
    await admin.run(`${widened}/apply`);
    const own = [
      await north.import(id, 'beneficiaries', csv('id,age', 'B1,31')),
      await north.import(id, 'history', csv('id,period,state', `B1,${LAST_WEEK},1`)),
    ].map(({ importId }) => `/imports/${importId}`);
    for (const path of own) expect((await north.get(`${path}/revert`)).objection).toBeNull();

    await admin.import(id, 'beneficiaries', csv('id,site', 'B1,South'));
    for (const path of [widened, ...own]) {
      expect((await north.get(`${path}/revert`)).objection).toMatch(/not at your sites/);
      await north.send('post', `${path}/revert`).expect(403);
      await north.send('post', `${path}/undo-stops`, { reason: 'A slip' }).expect(403);
      await admin.run(`${path}/revert`);
    }
  });

  it("do not show her the id of a held person's other record, if that is at another site", async () => {
    const { id, north } = await start();
    const twins = [
      'N9,Zubeida Quill,+13035550177,North,',
      'S9,Zubeida Quill,+13035550177,South,deceased',
    ];
    await admin.import(id, 'beneficiaries', csv('id,name,phone,site,status', ...twins));
    const holds = `/programs/${id}/holds`;
    expect(await admin.all(holds)).toMatchObject([{ beneficiaryId: 'N9', value: 'S9' }]);
    expect(await north.all(holds)).toMatchObject([{ beneficiaryId: 'N9', value: '' }]);
  });
});
