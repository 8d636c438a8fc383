import { setFlagsFromString } from 'node:v8';
import {
  GraphQLError,
  Kind,
  visit,
  type DocumentNode,
  type ExecutionArgs,
  type ExecutionResult,
  type SelectionSetNode,
} from 'graphql';
import type { CompiledQuery } from 'graphql-jit';
import type { Plugin } from 'graphql-yoga';
import { LRUCache } from 'lru-cache';
import type { Logger } from 'pino';

/** Compiling costs as much as dozens of runs, so only a query that keeps coming earns it. */
export const RUNS_BEFORE_COMPILING = 10;
/** The compiler writes out every spread of every fragment. */
const MOST_SELECTIONS = 300;
/** Over all the compiled queries that are kept. A selection takes about 12 kB. */
const MOST_SELECTIONS_KEPT = 1000;

const PLAIN_VALUES = new Set([Kind.INT, Kind.BOOLEAN, Kind.ENUM, Kind.NULL]);

interface Known {
  runs: number;
}

interface Compiled {
  query: CompiledQuery['query'];
  /** A request that leaves out one of these variables goes the plain way. */
  needs: string[];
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
export function useJit(log: Logger): Plugin {
  // An entry goes when its document leaves the parser's cache.
  const documents = new WeakMap<DocumentNode, Map<string, Known>>();
  const kept = new LRUCache<Known, Compiled>({
    maxSize: MOST_SELECTIONS_KEPT,
    dispose: (_compiled, known) => (known.runs = 0),
  });

  async function compile(known: Known, args: ExecutionArgs): Promise<void> {
    const { schema, document, operationName } = args;
    const size = countSelections(document);
    if (size === Infinity) return;
    const { compileQuery, isCompiledQuery } = await import('graphql-jit');
    // V8 would keep the code of every query ever compiled, in case the same text came again.
    setFlagsFromString('--no-compilation-cache');
    const outcome = compileQuery(schema, document, operationName ?? undefined);
    log.debug({ operationName, succeeded: isCompiledQuery(outcome) }, 'compiling a query');
    if (!isCompiledQuery(outcome)) return;
    kept.set(known, { query: outcome.query, needs: neededVariables(document) }, { size });
  }

  return {
    onExecute({ args, setExecuteFn }) {
      const { document, operationName, variableValues } = args;
      const operations = documents.get(document) ?? new Map<string, Known>();
      const known = operations.get(operationName ?? '') ?? { runs: 0 };
      if (known.runs === 0) documents.set(document, operations.set(operationName ?? '', known));
      if (++known.runs === RUNS_BEFORE_COMPILING) return compile(known, args);
      const compiled = kept.get(known);
      if (!compiled?.needs.every((name) => Object.hasOwn(variableValues ?? {}, name))) return;
      setExecuteFn(async ({ rootValue, contextValue }) =>
        withRealErrors(await compiled.query(rootValue, contextValue, variableValues)),
      );
    },
  };
}

/**
 * The variables whose absence graphql-jit gets wrong. Within `input: { title: $title }` it puts
 * null, which would clear the title. It garbles a default that is a time, and finds a value for
 * `$constructor` in any object.
 */
function neededVariables(document: DocumentNode): string[] {
  const names = new Set<string>();
  visit(document, {
    VariableDefinition({ variable: { name }, defaultValue }) {
      const isPlain = !defaultValue || PLAIN_VALUES.has(defaultValue.kind);
      if (!isPlain || name.value in Object.prototype) names.add(name.value);
      return false;
    },
    Argument: ({ value }) => (value.kind === Kind.VARIABLE ? false : undefined),
    Variable: ({ name }) => void names.add(name.value),
  });
  return [...names];
}

/** Infinity for a document that must not be compiled. */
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
      // graphql-jit loses fields where @skip or @include meet a fragment that is spread twice.
      if (node.directives?.length) return Infinity;
      const inner =
        node.kind === Kind.FRAGMENT_SPREAD ? fragments.get(node.name.value) : node.selectionSet;
      if (inner) pending.push(inner);
    }
  }
  return count <= MOST_SELECTIONS ? count : Infinity;
}
