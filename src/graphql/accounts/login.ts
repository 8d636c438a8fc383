import { actAs } from '../../core/accounts/authenticate.js';
import { assertOwnOrigin, login } from '../../core/accounts/login.js';
import { logout } from '../../core/accounts/logout.js';
import { mayManageAccount } from '../../core/accounts/policy.js';
import { findViewer } from '../../core/accounts/viewer.js';
import { payloadMutation } from '../payload.js';
import { ViewerType } from './viewer.js';

payloadMutation('login', {
  description: 'Starts a new session. The rest of this request runs in it.',
  input: (t) => ({
    username: t.string({ required: true, description: 'Blind to case.' }),
    password: t.string({ required: true, description: 'Exactly as it was set.' }),
    code: t.string({ description: 'A TOTP or recovery code, if two-factor login is on.' }),
    cookie: t.boolean({ description: 'Set the session cookie, and leave `token` null.' }),
  }),
  output: {
    token: { type: 'String', description: 'Send it as `Authorization: Token …`. Shown once.' },
    viewer: { type: ViewerType, description: 'Your account.' },
  },
  allow: 'anyone',
  needsNoCsrfToken: true,
  async resolve({ cookie, ...input }, { ctx, visit }) {
    assertOwnOrigin(visit);
    const { token } = await login(ctx, input);
    await actAs(ctx, token);
    if (cookie) await visit.startCookieSession(token);
    return { token: cookie ? null : token, viewer: await findViewer(ctx) };
  },
});

payloadMutation('logout', {
  description: 'Ends the session that calls it, and no other.',
  allow: ({ actor }) => mayManageAccount(actor),
  async resolve(_, { ctx, visit }) {
    await logout(ctx);
    visit.endCookieSession();
  },
});
