import { getOperationAST, OperationTypeNode } from 'graphql';
import { handleStreamOrSingleExecutionResult, type Plugin } from 'graphql-yoga';
import { paceRead } from '../../core/limits/read-pace.js';
import type { Config } from '../../platform/config/config.js';
import type { GraphQLContext } from '../context.js';
import { assess } from './assess.js';
import { parseWithinLimits, validateWithinLimits } from './document.js';
import { executeWithinLimits } from './execute.js';
import { nextTurn } from './turns.js';

/** A longer query waits for a turn before it is parsed and validated. */
const SHORT_QUERY = 500;

/** The limits, for requests that come through Yoga. It must follow any plugin that sets an executor. */
export function useLimits(
  config: Config,
  isParsed: (query: string) => boolean,
): Plugin<GraphQLContext, GraphQLContext> {
  return {
    onParams({ params: { query }, context }) {
      const isLong = typeof query === 'string' && query.length > SHORT_QUERY;
      return isLong && !isParsed(query) ? nextTurn(context.ctx) : undefined;
    },
    onParse: ({ setParseFn }) => setParseFn((source) => parseWithinLimits(config, source)),
    onValidate: ({ setValidationFn }) => setValidationFn(validateWithinLimits),
    onExecute({ args, executeFn, setExecuteFn, setResultAndStopExecution }) {
      const assessment = assess(config, args);
      const { errors, extensions } = assessment;
      if (errors) return setResultAndStopExecution({ errors, ...(extensions && { extensions }) });
      setExecuteFn(async () => {
        const operation = getOperationAST(args.document, args.operationName)?.operation;
        if (operation === OperationTypeNode.QUERY) await paceRead(args.contextValue.ctx);
        const answer = await executeWithinLimits(executeFn, args, assessment);
        const { holdAnswer } = args.contextValue;
        if (holdAnswer) return holdAnswer(answer);
        // A subscriber's unsent messages have a limit of their own.
        answer.release();
        return answer.result;
      });
    },
    onSubscribe({ args, setResultAndStopExecution }) {
      const { errors, extensions } = assess(config, args);
      if (errors) return setResultAndStopExecution({ errors, ...(extensions && { extensions }) });
      return {
        onSubscribeResult: (payload) =>
          handleStreamOrSingleExecutionResult(payload, ({ result }) => {
            result.extensions = extensions;
          }),
      };
    },
  };
}
