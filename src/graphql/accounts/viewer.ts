import { findViewer, type Viewer } from '../../core/accounts/viewer.js';
import { builder } from '../builder.js';
import { globalId } from '../ids.js';
import { UserNode } from './user.js';

export const ViewerType = builder.objectRef<Viewer>('Viewer').implement({
  description: 'Your own account. Nobody else can reach it.',
  fields: (t) => ({
    id: t.id({
      description: 'Opaque, and unique across types.',
      resolve: ({ id }) => globalId('Viewer', id),
    }),
    user: t.field({
      type: UserNode,
      description: 'You, as others see you.',
      resolve: ({ id, username }) => ({ id, username }),
    }),
    email: t.exposeString('email', { nullable: true, description: 'Your e-mail address.' }),
    emailConfirmed: t.exposeBoolean('emailConfirmed', {
      description: 'Whether you, or the operator, have confirmed that address.',
    }),
    isStaff: t.exposeBoolean('isStaff', {
      description: 'Whether you may delete any post or comment, and deactivate users.',
    }),
    twoFactorEnabled: t.exposeBoolean('totpEnabled', {
      description: 'Whether a login needs a code as well as the password.',
    }),
  }),
});

builder.queryField('viewer', (t) =>
  t.field({
    type: ViewerType,
    nullable: true,
    description:
      'Your account. Null with no token, and UNAUTHENTICATED with a bad one. An API key needs READ.',
    resolve: (_, __, { ctx }) => findViewer(ctx),
  }),
);
