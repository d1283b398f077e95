import { expect, it } from 'vitest';
import { onEachBackend } from './support/backends.js';
import { Client } from './support/client.js';
import { ADMIN, useService } from './support/service.js';

onEachBackend('accounts', (backend) => {
  const t = useService(backend, {
    CALLPLAN_ADMIN_EMAIL: '',
    CALLPLAN_ADMIN_PASSWORD: '',
    CALLPLAN_SESSION_HOURS: '12',
  });
  const { admin, anyone } = t;
  const viewer = async () => t.user('viewer', await t.program());
  const logIn = (email: string, password: string) =>
    anyone.send('post', '/sessions', { email, password });

  it('begin with a link that makes one admin, once', async () => {
    const token = new URL(t.service.setupLink!).hash.slice(1);
    expect(await anyone.get('/setup')).toEqual({ needed: true });
    await anyone.send('post', '/setup', { ...ADMIN, token: 'a guess' }).expect(403);
    const twice = await Promise.all(
      [1, 2].map(() => anyone.send('post', '/setup', { ...ADMIN, token })),
    );
    expect(twice.map(({ status }) => status).sort()).toEqual([201, 409]);
    expect(await anyone.get('/setup')).toEqual({ needed: false });
    expect(await (await admin.logIn()).get('/me')).toMatchObject({ role: 'admin' });
    expect(t.log.join()).not.toContain(token);
  });

  it('store only hashes of passwords and tokens', async () => {
    const stored = JSON.stringify(await t.query('SELECT * FROM account, session'));
    expect(stored).toContain('$argon2id$');
    expect(stored).not.toContain(ADMIN.password);
    expect(stored).not.toContain(admin.token!.slice(4));
  });

  it('end a session at log-out, from another device, by an admin, or when it expires', async () => {
    const user = await viewer();
    const again = () => new Client(t, user.login).logIn();
    const [phone, desk] = [await again(), await again()];
    await user.delete('/sessions/current');
    await user.send('get', '/me').expect(401);
    const lost = (await desk.all('/sessions')).find(({ current }) => !current);
    await admin.send('delete', `/sessions/${lost.id}`).expect(404);
    await desk.delete(`/sessions/${lost.id}`);
    await phone.send('get', '/me').expect(401);
    await admin.delete(`/users/${user.id}/sessions`);
    await desk.send('get', '/me').expect(401);

    await user.logIn();
    t.clock.pass({ hours: 11 });
    await user.get('/me');
    t.clock.pass({ hours: 1 });
    await user.send('get', '/me').expect(401);
    await admin.logIn();
  });

  it('let users change a password, and admins reset one, ending other sessions', async () => {
    const user = await viewer();
    const { email, password } = user.login!;
    const other = await new Client(t, user.login).logIn();
    await user
      .send('put', '/me/password', { currentPassword: 'wrong', password: 'second one' })
      .expect(400);
    await user.put('/me/password', { currentPassword: password, password: 'second one' });
    await user.get('/me');
    await other.send('get', '/me').expect(401);
    await logIn(email, password).expect(401);
    await logIn(email.toUpperCase(), 'second one').expect(201);

    await admin.put(`/users/${user.id}/password`, { password: 'the third one' });
    await user.send('get', '/me').expect(401);
    await logIn(email, 'the third one').expect(201);
  });

  it("give a strict cookie that works only from Callplan's own pages", async () => {
    const { headers, body } = await anyone.send('post', '/sessions', {
      ...ADMIN,
      cookieOnly: true,
    });
    const [cookie] = headers['set-cookie'];
    expect(body.token).toBeUndefined();
    expect(cookie).toMatch(/HttpOnly; SameSite=Strict/);
    const create = (from: Record<string, string>) =>
      anyone
        .send('post', '/programs', { name: 'P', budget: 1 })
        .set({ Cookie: cookie.split(';')[0], ...from });
    await create({ 'Sec-Fetch-Site': 'same-origin' }).expect(201);
    await create({ Origin: t.url }).expect(201);
    await create({ 'Sec-Fetch-Site': 'same-site', Origin: t.url }).expect(403);
    await create({ Origin: 'https://elsewhere.example' }).expect(403);
    await create({}).expect(403);
  });

  it('give keys a role and programs, until they expire or are revoked', async () => {
    const id = await t.program();
    const grant = { name: 'Register sync', role: 'coordinator', programIds: [id] };
    const expiresAt = new Date(t.now().getTime() + 60_000);
    const keys = [
      await admin.post('/api-keys', grant),
      await admin.post('/api-keys', { ...grant, expiresAt }),
    ];
    const [lasting, brief] = keys.map(({ token }) => Object.assign(new Client(t), { token }));
    await lasting.run(`/programs/${id}/imports/beneficiaries`, {
      rows: [{ id: 'B1', status: 'opted_out' }],
    });
    const undo = { status: 'active', reason: 'Sync' };
    await lasting.send('put', `/programs/${id}/beneficiaries/B1/status`, undo).expect(403);
    await lasting.send('delete', '/sessions/current').expect(403);
    expect(await brief.all('/programs')).toMatchObject([{ id }]);
    expect(JSON.stringify(await admin.all('/api-keys'))).not.toContain(lasting.token);

    t.clock.pass({ minutes: 1 });
    await brief.send('get', '/me').expect(401);
    await admin.delete(`/api-keys/${keys[0].id}`);
    await lasting.send('get', '/me').expect(401);
  });

  it('apply a change of role at once, and always keep an admin', async () => {
    const user = await viewer();
    await user.send('get', '/jobs').expect(403);
    await admin.patch(`/users/${user.id}`, { role: 'analyst' });
    await user.get('/jobs');
    const { id } = await admin.get('/me');
    await admin.send('patch', `/users/${id}`, { active: false }).expect(409);
    await admin.send('patch', `/users/${id}`, { role: 'viewer' }).expect(409);
  });

  it('make no change that cannot be logged', async () => {
    await t.query(
      `ALTER TABLE activity ADD CONSTRAINT jammed CHECK (action <> 'program.created') NOT VALID`,
    );
    const before = await admin.all('/programs');
    await expect(t.program()).rejects.toThrow('failed');
    await t.query('ALTER TABLE activity DROP CONSTRAINT jammed');
    expect(await admin.all('/programs')).toEqual(before);
  });
});
