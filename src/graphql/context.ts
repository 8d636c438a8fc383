import type { Ctx } from '../core/context.js';
import type { Visit } from '../core/visit.js';
import type { Line } from '../core/watch.js';

/** What resolvers get. */
export interface GraphQLContext {
  ctx: Ctx;
  visit: Visit;
  requestId: string;
  line: Line;
  /** The operations of a multipart request, with its files in their places. */
  multipart?: object | undefined;
}
