import {
  getOperationAST,
  getVariableValues,
  GraphQLError,
  parse,
  visit,
  type DocumentNode,
  type ExecutionArgs,
  type ExecutionResult,
  type Source,
} from 'graphql';
import { handleStreamOrSingleExecutionResult, type Plugin } from 'graphql-yoga';
import type { Config } from '../platform/config/config.js';
import type { GraphQLContext } from './context.js';
import { measureOperation } from './cost.js';
import { requestError } from './errors.js';

/** Validation takes time that grows with the square of a document's size. */
function parseWithin(maxTokens: number, source: string | Source): DocumentNode {
  try {
    return parse(source, { maxTokens });
  } catch (error) {
    // The parser calls itself for each bracket.
    if (error instanceof RangeError)
      throw requestError('QUERY_TOO_COMPLEX', 'The query is nested too deeply.');
    if (!(error instanceof GraphQLError) || !error.message.includes('Parsing aborted')) throw error;
    const message = `A query has at most ${maxTokens} tokens (SHOEBOX_MAX_QUERY_TOKENS).`;
    throw requestError('QUERY_TOO_COMPLEX', message);
  }
}

/** An alias is repeated in the answer for each item of a list, and the cost does not see its length. */
function withShortAliases(maxLength: number, document: DocumentNode): DocumentNode {
  return visit(document, {
    Field({ alias }) {
      if (!alias || alias.value.length <= maxLength) return;
      const message = `An alias has at most ${maxLength} characters (SHOEBOX_MAX_QUERY_ALIAS_LENGTH).`;
      throw requestError('QUERY_TOO_COMPLEX', message);
    },
  });
}

/** What every answer says of its cost. With `errors`, the operation must not run. */
function assess(config: Config, args: ExecutionArgs): ExecutionResult {
  const { schema, document, operationName, variableValues } = args;
  const operation = getOperationAST(document, operationName);
  if (!operation) return { errors: [requestError('BAD_REQUEST', 'Name the operation to run.')] };
  const definitions = operation.variableDefinitions ?? [];
  const given = getVariableValues(schema, definitions, variableValues ?? {}, { maxErrors: 20 });
  if (given.errors) {
    return {
      errors: given.errors.map((error) => requestError('BAD_USER_INPUT', error.message, error)),
    };
  }

  const { pageSize, maxPageSize, maxQueryCost, maxQueryDepth } = config;
  const variables = given.coerced;
  const { cost, depth } = measureOperation({
    schema,
    document,
    operation,
    variables,
    pageSize,
    maxPageSize,
  });
  const extensions = { cost: { requested: cost, limit: maxQueryCost } };
  const excess =
    (depth > maxQueryDepth &&
      `The query is ${depth} fields deep; the limit is ${maxQueryDepth} (SHOEBOX_MAX_QUERY_DEPTH).`) ||
    (cost > maxQueryCost &&
      `The query costs ${cost}; the limit is ${maxQueryCost} (SHOEBOX_MAX_QUERY_COST).`);
  return excess
    ? { errors: [requestError('QUERY_TOO_COMPLEX', excess)], extensions }
    : { extensions };
}

export function useLimits(config: Config): Plugin<GraphQLContext> {
  type Payload = Parameters<typeof handleStreamOrSingleExecutionResult>[0];

  function guard(args: ExecutionArgs, stop: (result: ExecutionResult) => void) {
    const verdict = assess(config, args);
    if (verdict.errors) stop(verdict);
    return (payload: Payload) =>
      handleStreamOrSingleExecutionResult(payload, ({ result }) => {
        result.extensions = verdict.extensions;
      });
  }

  return {
    onParse: ({ setParseFn }) =>
      setParseFn((source) =>
        withShortAliases(config.maxQueryAliasLength, parseWithin(config.maxQueryTokens, source)),
      ),
    onExecute: ({ args, setResultAndStopExecution }) => ({
      onExecuteDone: guard(args, setResultAndStopExecution),
    }),
    onSubscribe: ({ args, setResultAndStopExecution }) => ({
      onSubscribeResult: guard(args, setResultAndStopExecution),
    }),
  };
}
