import { commaList } from './query.js';
import type { Parameter, Shape } from './view.js';

export const SELECTION_PARAMETERS: Parameter[] = [
  { name: 'fields', type: 'string', about: 'Only these keys, joined by commas.' },
  { name: 'exclude', type: 'string', about: 'All but these keys, joined by commas.' },
];

/** Tells whether `?fields=` and `?exclude=` leave a key in the answer. */
export function selector(query: URLSearchParams): (key: string) => boolean {
  const only = new Set(commaList(query.getAll('fields')));
  const except = new Set(commaList(query.getAll('exclude')));
  return (key) => (only.size === 0 || only.has(key)) && !except.has(key);
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Narrows an object, or each of a list or a page. Nested objects stay whole. */
export function selectFields(data: unknown, shape: Shape, query: URLSearchParams): unknown {
  if (!query.has('fields') && !query.has('exclude')) return data;
  const isWanted = selector(query);
  const narrow = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(narrow);
    if (!isRecord(value)) return value;
    const kept: Record<string, unknown> = {};
    for (const key of Object.keys(value)) if (isWanted(key)) kept[key] = value[key];
    return kept;
  };
  return shape.kind === 'page' && isRecord(data)
    ? { ...data, results: narrow(data['results']) }
    : narrow(data);
}
