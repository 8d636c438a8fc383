// One request's way through a view, with DRF's checks in DRF's order.
import type { FastifyReply, FastifyRequest } from 'fastify';
import { refusal } from '../../core/access/actor.js';
import { assertAdmitted } from '../../core/access/audiences.js';
import { Forbidden, Unauthenticated } from '../../core/errors/errors.js';
import { paceRead } from '../../core/limits/read-pace.js';
import { createSpool, type Spool } from '../../core/photos/upload.js';
import type { Visit } from '../../core/request/visit.js';
import { readBody } from './body.js';
import { encodeAnswer } from './encode.js';
import { detailError, toApiError } from './errors.js';
import { SlicedLists } from './large-answers/sliced-lists.js';
import { describeView } from './metadata.js';
import { negotiate } from './negotiation.js';
import { lastValue, splitUrl } from './query.js';
import { respond } from './respond.js';
import { selectFields } from './selection.js';
import { methodsOf, type Answer, type Call, type Operation, type View } from './view.js';

export type OpenVisit = (request: FastifyRequest, reply: FastifyReply) => Promise<Visit>;
export type Handler = (
  request: FastifyRequest,
  reply: FastifyReply,
  params: Call['params'],
) => Promise<FastifyReply>;

const SAFE_METHODS = new Set(['GET', 'HEAD', 'OPTIONS']);

const HEADER_FAULTS = {
  empty: 'No credentials provided.',
  spaces: 'Token string should not contain spaces.',
  characters: 'Token string should not contain invalid characters.',
};

export const csrfFailure = (): Forbidden =>
  new Forbidden('CSRF Failed: CSRF token missing or incorrect.');

function checkAccess({ access }: View, visit: Visit, method: string): void {
  const { actor } = visit.ctx;
  if (visit.headerFault) {
    throw new Unauthenticated(`Invalid token header. ${HEADER_FAULTS[visit.headerFault]}`);
  }
  if (actor.kind === 'anonymous' && actor.badToken) throw refusal(actor);
  const isSafe = SAFE_METHODS.has(method);
  if (access !== 'anyone') assertAdmitted(visit.ctx);
  if (access === 'anyone' || access === 'visitors' || (access === 'membersWrite' && isSafe)) return;
  if (actor.kind === 'anonymous') throw refusal(actor);
  if (!isSafe && visit.lacksCsrfToken) throw csrfFailure();
}

function answerFor(error: unknown, request: FastifyRequest, reply: FastifyReply): Answer {
  const known = toApiError(error);
  if (!known) {
    request.log.error({ err: error }, 'A REST request failed');
    return { status: 500, data: { detail: 'A server error occurred.', request_id: request.id } };
  }
  if (known.status === 503) request.log.warn({ err: error }, 'A REST request was turned away');
  reply.headers(known.headers);
  return { status: known.status, data: known.data };
}

async function perform(view: View, operation: Operation, call: Call): Promise<Answer> {
  const answer = await operation.handle(call);
  answer.status ??= operation.statuses?.[0];
  if (view.isResource && operation.gives && 'data' in answer) {
    answer.data = selectFields(answer.data, operation.gives, call.query);
  }
  return answer;
}

export function dispatcher(view: View, openVisit: OpenVisit): Handler {
  const operations = new Map<string, Operation>(Object.entries(view.operations));
  if (view.operations.GET) operations.set('HEAD', view.operations.GET);
  const allow = [...methodsOf(view), ...(view.operations.GET ? ['HEAD'] : []), 'OPTIONS'].join(
    ', ',
  );

  return async (request, reply, params) => {
    const { method, headers } = request;
    const operation = operations.get(method);
    const [path, search] = splitUrl(request.url);
    const query = new URLSearchParams(`?${search}`);
    let indent = 0;
    let spool: Spool | undefined;
    let answer: Answer;
    try {
      if (!view.isPlain) {
        const ownType = operation?.gives?.kind === 'raw' ? operation.gives.mediaType : undefined;
        indent = negotiate(headers.accept, params.format ?? lastValue(query, 'format'), ownType);
      }
      const visit = await openVisit(request, reply);
      if (!view.isPlain) checkAccess(view, visit, method);
      const { ctx } = visit;
      if (SAFE_METHODS.has(method)) await paceRead(ctx);
      const fields = operation?.takes?.fields ?? {};
      const body: Call['body'] = async () => {
        const key = Object.keys(fields).find(
          (name) => fields[name]?.type === 'image' && fields[name].source,
        );
        const picture = key ? { key, spool: (spool = createSpool(ctx)) } : null;
        const whole = await readBody({ request: request.raw, config: ctx.config, picture });
        await visit.recheckCaller();
        if (!view.isPlain) checkAccess(view, visit, method);
        return whole;
      };
      const slicedLists = new SlicedLists();
      const call: Call = {
        ctx,
        visit,
        method,
        headers,
        path,
        query,
        params,
        fields,
        body,
        slicedLists,
      };
      if (operation) answer = await perform(view, operation, call);
      else if (method === 'OPTIONS') answer = { data: await describeView(view, call) };
      else throw detailError(405, `Method "${method}" not allowed.`);
      answer = await encodeAnswer(call, reply, answer, indent);
    } catch (error) {
      answer = answerFor(error, request, reply);
    }
    if (spool) await spool.discard();
    return respond(reply.header('allow', allow), answer, indent);
  };
}
