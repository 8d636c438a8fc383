import { listTags, type Tag } from '../../core/posts/tags.js';
import { builder } from '../builder.js';

const TagType = builder.objectRef<Tag>('Tag').implement({
  description: 'A tag that published posts have.',
  fields: (t) => ({
    name: t.exposeString('name', { description: 'In lower case.' }),
    postCount: t.exposeInt('postCount', { description: 'How many published posts have it.' }),
  }),
});

builder.queryField('tags', (t) =>
  t.field({
    type: [TagType],
    description: 'Tags, most used first.',
    args: {
      prefix: t.arg.string({ description: 'Only those that start like this. Blind to case.' }),
      first: t.arg.int({ description: 'How many: 20 by default, at most 100.' }),
    },
    resolve: (_, { prefix, first }, { ctx }) => listTags(ctx, prefix ?? '', first ?? undefined),
  }),
);
