import { hash } from '@node-rs/argon2';
import { afterEach, expect, it, onTestFinished } from 'vitest';
import { onEachBackend } from './support/backends.js';
import { ADMIN, TestService, useService } from './support/service.js';

type Headers = Record<string, string>;

const COMMON = 'is among the most common passwords';
/** The addresses are those kept for documentation, and appear only in headers. */
const from = (host: number) => ({ 'X-Forwarded-For': `192.0.2.${host}` });
const cookiesOf = ({ headers }): string[] => headers['set-cookie'];
const deviceOf = (response) => ({
  Cookie: cookiesOf(response)
    .find((cookie) => cookie.startsWith('callplan_device='))!
    .split(';')[0],
});

onEachBackend('logging in with nothing set', (backend) => {
  const t = useService(backend);
  const newUser = async () => t.user('viewer', await t.program());
  const logIn = ({ email, password }, headers: Headers = {}) =>
    t.anyone.send('post', '/sessions', { email, password }).set(headers);
  afterEach(() => t.query('DELETE FROM login_count'));

  /** Sends wrong passwords all at once, and returns how many were checked. */
  async function guess(
    email: string,
    count: number,
    headersOf: (i: number) => Headers = () => ({}),
  ) {
    const answers = await Promise.all(
      Array.from({ length: count }, (_, i) => logIn({ email, password: 'a guess' }, headersOf(i))),
    );
    const refused = answers.filter(({ status }) => status !== 401);
    for (const { status, headers } of refused) {
      expect([status, headers['retry-after']]).toEqual([429, expect.stringMatching(/^[1-9]\d*$/)]);
    }
    return count - refused.length;
  }

  it.each<[Headers, boolean]>([
    [{ 'X-Forwarded-Proto': 'https' }, true],
    [{ Forwarded: 'for=192.0.2.1;proto=https' }, true],
    [{ Origin: 'https://calls.example.org' }, true],
    [{}, false],
    [{ Origin: 'http://clinic.lan:3000', 'X-Forwarded-Proto': 'http' }, false],
  ])('marks the cookies Secure, given %o: %s', async (headers, secure) => {
    const cookies = cookiesOf(await logIn(ADMIN, headers).expect(201));
    expect(cookies.map((cookie) => cookie.includes('; Secure'))).toEqual([secure, secure]);
  });

  it("lets the owner in after a stranger's ten guesses, without saying who has an account", async () => {
    const { id, login } = await newUser();
    expect(await guess(login.email, 10)).toBe(10);
    await logIn(login).expect(201);
    const refusals = await t.admin.all('/activity?action=session.refused');
    expect(refusals.filter(({ subjectId }) => subjectId === id)).toHaveLength(10);
    const [known, unknown] = await Promise.all(
      [login.email, 'nobody@example.org'].map((email) => logIn({ email, password: 'a guess' })),
    );
    expect(unknown.body).toEqual(known.body);
  });

  it('after hundreds, lets in a known device or another address at once, and any other in its turn', async () => {
    const { login } = await newUser();
    const device = deviceOf(await logIn(login));
    expect(await guess(login.email, 200)).toBe(20);
    await logIn(login, device).expect(201);
    await logIn(login, from(1)).expect(201);
    await logIn(login).expect(429).expect('Retry-After', '30');
    t.clock.pass({ minutes: 0.5 });
    await logIn(login).expect(201);
    expect(await guess(login.email, 5)).toBe(1);
  });

  it('bounds the guesses of someone who makes up addresses and cookies', async () => {
    const [{ login }, stranger] = [await newUser(), await newUser()];
    const device = deviceOf(await logIn(login));
    const theirs = deviceOf(await logIn(stranger.login));
    const forged = (i: number) => ({
      Cookie: device.Cookie.replace(/=.{3}/, `=${String(i).padStart(3, '0')}`).replace(
        /\..{8}/,
        '.00000000',
      ),
    });
    const headersOf = (i: number) => ({ ...from(i), ...(i % 2 ? theirs : forged(i)) });
    expect(await guess(login.email, 120, headersOf)).toBe(100);
    await logIn(login, device).expect(201);
  });

  it('bounds the guesses made with a stolen device cookie, until a new password ends it', async () => {
    const { id, login } = await newUser();
    const stolen = deviceOf(await logIn(login));
    expect(await guess(login.email, 22, () => stolen)).toBe(20);

    const renewed = { ...login, password: 'a fresh start' };
    await t.admin.put(`/users/${id}/password`, { password: renewed.password });
    expect(await guess(login.email, 21)).toBe(20);
    await logIn(renewed, stolen).expect(429);
    await t.admin.put(`/users/${id}/password`, { password: renewed.password });
    await logIn(renewed).expect(201);
  });

  it('knows a shared phone for each of its users', async () => {
    const [{ login: first }, { login: second }] = [await newUser(), await newUser()];
    const phone = deviceOf(await logIn(second, deviceOf(await logIn(first))));
    await guess(first.email, 20);
    await logIn(first).expect(429);
    await logIn(first, phone).expect(201);
  });

  it('keeps nobody waiting for a clock that was put back', async () => {
    const { login } = await newUser();
    t.clock.pass({ days: 365 });
    await guess(login.email, 20);
    t.clock.pass({ days: -365 });
    await logIn(login).expect(201);
  });

  it('records the address that a proxy on loopback gives, and no other text', async () => {
    const { id, login } = await newUser();
    await logIn(login, { 'X-Forwarded-For': '192.0.2.1, 192.0.2.2' });
    await logIn(login, { 'X-Forwarded-For': 'Mother 1' });
    const [last, earlier] = await t.admin.all(`/activity?actorId=${id}`);
    expect([earlier.details, last.details]).toEqual([
      { address: '192.0.2.2' },
      { address: '127.0.0.1' },
    ]);
  });

  it.each(['password', 'Password1', '12345678', 'ｉｌｏｖｅｙｏｕ'])(
    'refuses to set the password %s',
    async (password) => {
      const user = await newUser();
      const answers = [
        await t.admin.send('post', '/users', { email: 'b@example.org', password, role: 'viewer' }),
        await t.admin.send('put', `/users/${user.id}/password`, { password }),
        await user.send('put', '/me/password', { currentPassword: user.login.password, password }),
      ];
      for (const { body } of answers) {
        expect(body.errors).toEqual([
          { field: 'password', message: expect.stringContaining(COMMON) },
        ]);
      }
      await logIn(user.login).expect(201);
    },
  );
});

it('makes no first admin with a common password, but starts for one who has it already', async () => {
  const variables = { CALLPLAN_ADMIN_EMAIL: ADMIN.email, CALLPLAN_ADMIN_PASSWORD: 'password' };
  const t = new TestService('embedded', variables);
  onTestFinished(() => t.close());
  await expect(t.open()).rejects.toThrow(`CALLPLAN_ADMIN_PASSWORD ${COMMON}`);

  const common = { email: ADMIN.email, password: 'password' };
  Object.assign(variables, { CALLPLAN_ADMIN_EMAIL: '', CALLPLAN_ADMIN_PASSWORD: '' });
  await t.start();
  const token = new URL(t.service.setupLink!).hash.slice(1);
  await t.anyone.send('post', '/setup', { ...common, token }).expect(400);
  await t.anyone.send('post', '/setup', { ...ADMIN, token }).expect(201);
  await t.query('UPDATE account SET password_hash = $1', [await hash(common.password)]);
  await t.stop();

  Object.assign(variables, {
    CALLPLAN_ADMIN_EMAIL: ADMIN.email,
    CALLPLAN_ADMIN_PASSWORD: 'password',
  });
  await t.start();
  await t.anyone.send('post', '/sessions', common).expect(201);
});
