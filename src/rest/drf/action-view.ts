import { labelOf } from './metadata.js';
import type { Operation, View } from './view.js';

/** What DRF's `@action` adds to a resource: one method at one path, named after that path. */
export function actionView(
  path: string,
  method: 'GET' | 'POST',
  operation: Omit<Operation, 'id'>,
  access: View['access'] = method === 'GET' ? 'membersWrite' : 'members',
): View {
  const words = path.split('/').filter((word) => !['', 'api', ':id'].includes(word));
  return {
    path,
    name: labelOf(words.at(-1) ?? ''),
    access,
    isResource: true,
    operations: { [method]: { id: words.join('_'), ...operation } },
  };
}
