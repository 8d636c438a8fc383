// The answer to OPTIONS, as DRF's SimpleMetadata gives it.
import { toApiError } from './errors.js';
import type { Field, Fields } from './fields.js';
import { JSON_TYPE, PARSED_TYPES } from './negotiation.js';
import type { Call, View } from './view.js';

const TYPE_LABELS: Partial<Record<Field['type'], string>> = {
  image: 'image upload',
  strings: 'list',
  nested: 'nested object',
};

export function labelOf(name: string): string {
  return name === 'id' ? 'ID' : name.charAt(0).toUpperCase() + name.slice(1).replaceAll('_', ' ');
}

function contentsOf({ of, many }: Field): object {
  if (!of) return {};
  const children = describeFields(of.fields);
  return many
    ? {
        type: 'field',
        child: { type: 'nested object', required: false, read_only: true, children },
      }
    : { children };
}

function describeFields(fields: Fields): object {
  const described = Object.entries(fields).map(([name, field]) => [
    name,
    {
      type: TYPE_LABELS[field.type] ?? field.type,
      required: field.required ?? false,
      read_only: field.source === undefined,
      label: labelOf(name),
      max_length: field.maxLength,
      ...contentsOf(field),
      ...field.metadata,
    },
  ]);
  return Object.fromEntries(described);
}

/** The fields of the view's POST or PUT, for a caller who may use it. */
async function actionsOf(view: View, call: Call): Promise<object | undefined> {
  if (view.access !== 'anyone' && call.ctx.actor.kind !== 'member') return undefined;
  const method = view.operations.PUT ? 'PUT' : 'POST';
  const takes = view.operations[method]?.takes;
  if (!takes) return undefined;
  try {
    await view.checkEditable?.(call);
  } catch (error) {
    if (toApiError(error)) return undefined;
    throw error;
  }
  return { [method]: describeFields(takes.fields) };
}

export async function describeView(view: View, call: Call): Promise<object> {
  return {
    name: view.name,
    description: view.description ?? '',
    renders: [JSON_TYPE],
    parses: view.parses ?? PARSED_TYPES,
    actions: await actionsOf(view, call),
  };
}
