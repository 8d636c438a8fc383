// A GraphQL client on the cookie session. The generated documents carry the types.
import type { DocumentTypeDecoration } from '@graphql-typed-document-node/core';
import type { ProblemFragment, UserErrorCode } from './generated.js';
import { ENDPOINT, send, type OnProgress } from './transport.js';

export type Operation<Data, Variables> = DocumentTypeDecoration<Data, Variables> & {
  toString: () => string;
};

interface Answer<Data> {
  data?: Data | null;
  errors?: { message: string; extensions?: { code?: string } }[];
}

/** A request that failed as a whole. */
class RequestFailed extends Error {
  readonly code: string | undefined;

  constructor(message: string, code?: string) {
    super(message);
    this.code = code;
  }
}

/** A mutation's `userErrors`: mistakes that the person can mend. */
export class Refused extends Error {
  readonly problems: ProblemFragment[];

  constructor(problems: ProblemFragment[]) {
    super(problems.map(({ message }) => message).join(' '));
    this.problems = problems;
  }
}

export async function request<Data, Variables>(
  operation: Operation<Data, Variables>,
  variables: NoInfer<Variables>,
  onProgress?: OnProgress,
): Promise<Data> {
  const { data, errors }: Answer<Data> = await send(
    { query: operation.toString(), variables },
    onProgress,
  );
  const [error] = errors ?? [];
  if (error?.extensions?.code === 'UNAUTHENTICATED') dispatchEvent(new Event('loggedout'));
  if (error) throw new RequestFailed(error.message, error.extensions?.code);
  if (!data) throw new RequestFailed(`${ENDPOINT} answered with no data.`);
  return data;
}

/** Runs a mutation and returns its payload, or throws its `userErrors`. */
export async function mutate<Payload extends { userErrors: ProblemFragment[] }, Variables>(
  operation: Operation<{ payload: Payload | null }, Variables>,
  variables: NoInfer<Variables>,
  onProgress?: OnProgress,
): Promise<Payload> {
  const { payload } = await request(operation, variables, onProgress);
  if (!payload) throw new RequestFailed(`${ENDPOINT} answered with no payload.`);
  if (payload.userErrors.length > 0) throw new Refused(payload.userErrors);
  return payload;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function refusedFor(error: unknown, code: UserErrorCode): boolean {
  return error instanceof Refused && error.problems.some((problem) => problem.code === code);
}

/** True when the session has ended since its cookie was set. */
export function isLoggedOut(error: unknown): boolean {
  return error instanceof RequestFailed && error.code === 'UNAUTHENTICATED';
}
