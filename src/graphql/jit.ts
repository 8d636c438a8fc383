import {
  GraphQLError,
  Kind,
  type DocumentNode,
  type ExecutionResult,
  type SelectionSetNode,
} from 'graphql';
import { compileQuery, isCompiledQuery, type CompiledQuery } from 'graphql-jit';
import type { Plugin } from 'graphql-yoga';
import { LRUCache } from 'lru-cache';

/** Compiling costs as much as dozens of runs, so only a query that keeps coming earns it. */
export const RUNS_BEFORE_COMPILING = 10;
/** The compiler writes out every spread of every fragment. */
const MOST_SELECTIONS = 1000;
/** Over all the compiled queries that are kept. Each takes some kilobytes of code. */
const MOST_SELECTIONS_KEPT = 10_000;

interface Known {
  runs: number;
}

/** graphql-jit makes errors that only look like GraphQL's. */
function withRealErrors(result: ExecutionResult): ExecutionResult {
  if (!result.errors) return result;
  const errors = result.errors.map(({ message, path, originalError, locations }) =>
    Object.assign(new GraphQLError(message, { path, originalError }), { locations }),
  );
  return { ...result, errors };
}

/** Compiles frequent queries, which then run the same resolvers with less work between them. */
export function useJit(): Plugin {
  // An entry goes when its document leaves the parser's cache.
  const documents = new WeakMap<DocumentNode, Map<string, Known>>();
  const kept = new LRUCache<Known, CompiledQuery>({
    maxSize: MOST_SELECTIONS_KEPT,
    dispose: (_compiled, known) => (known.runs = 0),
  });
  return {
    onExecute({ args: { schema, document, operationName }, setExecuteFn }) {
      const operations = documents.get(document) ?? new Map<string, Known>();
      const known = operations.get(operationName ?? '') ?? { runs: 0 };
      if (known.runs === 0) documents.set(document, operations.set(operationName ?? '', known));
      const size = ++known.runs === RUNS_BEFORE_COMPILING ? countSelections(document) : Infinity;
      if (size <= MOST_SELECTIONS) {
        const outcome = compileQuery(schema, document, operationName ?? undefined);
        if (isCompiledQuery(outcome)) kept.set(known, outcome, { size });
      }
      const compiled = kept.get(known);
      if (!compiled) return;
      setExecuteFn(async ({ rootValue, contextValue, variableValues }) =>
        withRealErrors(await compiled.query(rootValue, contextValue, variableValues)),
      );
    },
  };
}

/** It stops counting once there are too many to compile. */
function countSelections(document: DocumentNode): number {
  const fragments = new Map<string, SelectionSetNode>();
  const pending: SelectionSetNode[] = [];
  for (const node of document.definitions) {
    if (node.kind === Kind.FRAGMENT_DEFINITION) fragments.set(node.name.value, node.selectionSet);
    if (node.kind === Kind.OPERATION_DEFINITION) pending.push(node.selectionSet);
  }
  let count = 0;
  for (let set = pending.pop(); set && count <= MOST_SELECTIONS; set = pending.pop()) {
    count += set.selections.length;
    for (const node of set.selections) {
      const inner =
        node.kind === Kind.FRAGMENT_SPREAD ? fragments.get(node.name.value) : node.selectionSet;
      if (inner) pending.push(inner);
    }
  }
  return count;
}
