// The depth and cost of an operation, known before it runs. Pothos's complexity plugin leaves
// introspection uncounted, where aliases alone can ask for gigabytes.
import {
  getArgumentValues,
  getNamedType,
  GraphQLError,
  isInterfaceType,
  isObjectType,
  Kind,
  SchemaMetaFieldDef,
  TypeMetaFieldDef,
  type DocumentNode,
  type FieldNode,
  type GraphQLField,
  type GraphQLNamedType,
  type GraphQLSchema,
  type OperationDefinitionNode,
  type SelectionNode,
  type SelectionSetNode,
} from 'graphql';
import { requestError } from './errors.js';

export interface Measure {
  cost: number;
  /** The part of `cost` that is paid once for a page, however many items it holds. */
  once: number;
  depth: number;
}

/** A field costs 1, but one of these is a trip to the database that nothing shares. */
const ROOT_FIELD_COST = 100;
const FILTERED_LIST_COST = 1000;

/** These can be thousands of times as long as other values, and the answer is held in memory. */
const LONG_TEXTS = new Set(['description', 'altText', 'text', 'bio']);
const LONG_TEXT_COST = 5;

const ONCE_A_PAGE = new Set(['pageInfo', 'totalCount']);

/** About how long the lists are that take no page size. */
const LIST_LENGTHS: Record<string, number> = {
  'Viewer.apiKeys': 100,
  '__Schema.types': 100,
  '__Schema.directives': 5,
  '__Type.fields': 3,
  '__Type.inputFields': 2,
  '__Type.enumValues': 2,
};

type Values = Record<string, unknown>;

interface Request {
  schema: GraphQLSchema;
  document: DocumentNode;
  operation: OperationDefinitionNode;
  variables: Values;
  pageSize: number;
  maxPageSize: number;
}

type Field = GraphQLField<unknown, unknown>;

function fieldOf(parent: GraphQLNamedType | undefined, name: string): Field | undefined {
  if (name === '__schema') return SchemaMetaFieldDef;
  if (name === '__type') return TypeMetaFieldDef;
  return isObjectType(parent) || isInterfaceType(parent) ? parent.getFields()[name] : undefined;
}

function argumentsOf(field: Field, node: FieldNode, variables: Values): Values {
  try {
    return node.arguments?.length ? getArgumentValues(field, node, variables) : {};
  } catch (error) {
    // Validation lets a variable with a default stand where null may not.
    throw error instanceof GraphQLError
      ? requestError('BAD_USER_INPUT', error.message, error)
      : error;
  }
}

/** The document must be valid. */
export function measureOperation(request: Request): Measure {
  const { schema, document, operation, variables } = request;
  const root = schema.getRootType(operation.operation) ?? undefined;
  // A fragment is measured once, however often it is spread.
  const fragments = new Map<string, Measure>();

  function repeats(field: Field, args: Values): number | undefined {
    const { first, last, ids } = args;
    if (Array.isArray(ids)) return ids.length;
    if (!field.args.some(({ name }) => name === 'first')) return undefined;
    // A size out of range gets its own error, from the field.
    const size = Number(first ?? last ?? request.pageSize);
    return size > request.maxPageSize ? 1 : Math.max(size, 1);
  }

  function measureField(parent: GraphQLNamedType | undefined, node: FieldNode): Measure {
    const name = node.name.value;
    // Client libraries add it everywhere by themselves.
    if (name === '__typename' && !node.alias) return { cost: 0, once: 0, depth: 1 };
    const priced = (cost: number, depth: number): Measure => ({
      cost,
      once: ONCE_A_PAGE.has(name) ? cost : 0,
      depth,
    });
    const field = fieldOf(parent, name);
    if (!field || !node.selectionSet) {
      const isLong = LONG_TEXTS.has(name) && !parent?.name.startsWith('__');
      return priced(isLong ? LONG_TEXT_COST : 1, 1);
    }
    const args = argumentsOf(field, node, variables);
    const inner = measureSet(getNamedType(field.type), node.selectionSet);
    const rows = repeats(field, args);
    const times = rows ?? LIST_LENGTHS[`${parent?.name}.${name}`] ?? 1;
    const own = args['filter'] ? FILTERED_LIST_COST : parent === root ? ROOT_FIELD_COST : 1;
    // A page's rows are loaded even when nothing of them is selected.
    const each = Math.max(inner.cost - inner.once, rows === undefined ? 0 : 1);
    return priced(own + inner.once + times * each, inner.depth + 1);
  }

  function measureFragment(name: string): Measure {
    for (const node of fragments.has(name) ? [] : document.definitions) {
      if (node.kind !== Kind.FRAGMENT_DEFINITION || node.name.value !== name) continue;
      fragments.set(
        name,
        measureSet(schema.getType(node.typeCondition.name.value), node.selectionSet),
      );
    }
    return fragments.get(name) ?? { cost: 0, once: 0, depth: 0 };
  }

  function measureSelection(parent: GraphQLNamedType | undefined, node: SelectionNode): Measure {
    if (node.kind === Kind.FIELD) return measureField(parent, node);
    if (node.kind === Kind.FRAGMENT_SPREAD) return measureFragment(node.name.value);
    const type = node.typeCondition ? schema.getType(node.typeCondition.name.value) : parent;
    return measureSet(type, node.selectionSet);
  }

  function measureSet(parent: GraphQLNamedType | undefined, set: SelectionSetNode): Measure {
    const total = { cost: 0, once: 0, depth: 0 };
    for (const node of set.selections) {
      const { cost, once, depth } = measureSelection(parent, node);
      total.cost += cost;
      total.once += once;
      total.depth = Math.max(total.depth, depth);
    }
    return total;
  }

  return measureSet(root, operation.selectionSet);
}
