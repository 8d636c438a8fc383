import type { Ctx } from '../core/context.js';
import type { Visit } from '../core/visit.js';

/** What resolvers get. */
export interface GraphQLContext {
  ctx: Ctx;
  visit: Visit;
  requestId: string;
  /** Cuts the connection. */
  hangUp: () => void;
  /** The operations of a multipart request, with its files in their places. */
  multipart?: object | undefined;
}
