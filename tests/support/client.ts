export type Headers = Record<string, string>;

function encode(body: unknown): { body?: any; headers?: Headers } {
  if (body === undefined) return {};
  const isEncoded = body instanceof FormData || body instanceof URLSearchParams;
  if (isEncoded || body instanceof Uint8Array || typeof body === 'string') return { body };
  return { body: JSON.stringify(body), headers: { 'content-type': 'application/json' } };
}

/** A multipart body. Give a file as `new File([bytes], name)`. */
export function form(fields: Record<string, string | Blob>) {
  const body = new FormData();
  for (const [name, value] of Object.entries(fields)) body.append(name, value);
  return body;
}

/** JSON, or multipart where the variables hold files. */
export function graphqlBody(query: string, variables: object = {}) {
  const files: [path: string, file: Blob][] = [];
  const withoutFiles = (value: any, path: string): unknown => {
    if (value instanceof Blob) return files.push([path, value]) && null;
    if (Array.isArray(value)) return value.map((item, i) => withoutFiles(item, `${path}.${i}`));
    if (value?.constructor !== Object) return value;
    return Object.fromEntries(
      Object.entries(value).map(([key, item]) => [key, withoutFiles(item, `${path}.${key}`)]),
    );
  };
  const operations = { query, variables: withoutFiles(variables, 'variables') };
  if (files.length === 0) return operations;
  return form({
    operations: JSON.stringify(operations),
    map: JSON.stringify(Object.fromEntries(files.map(([path], i) => [`file${i}`, [path]]))),
    ...Object.fromEntries(files.map(([, file], i) => [`file${i}`, file])),
  });
}

export interface GraphQLAnswer {
  data?: any;
  errors?: { message: string; path?: unknown[]; extensions?: any }[];
  extensions?: any;
}

/** Real HTTP. Plain objects go as JSON. Redirects are not followed. */
export function httpClient(base: string, ownHeaders: Headers = {}) {
  const request = (method: string, path: string, body?: unknown, headers?: Headers) => {
    const encoded = encode(body);
    return fetch(new URL(path, base), {
      method,
      redirect: 'manual',
      body: encoded.body,
      headers: { ...encoded.headers, ...ownHeaders, ...headers },
    }) as Promise<Omit<Response, 'json'> & { json(): Promise<any> }>;
  };
  const withBody = (method: string) => (path: string, body?: unknown, headers?: Headers) =>
    request(method, path, body, headers);
  const graphql = async (query: string, variables?: object, headers?: Headers) =>
    (await (
      await request('POST', '/graphql', graphqlBody(query, variables), headers)
    ).json()) as GraphQLAnswer;
  return {
    request,
    get: (path: string, headers?: Headers) => request('GET', path, undefined, headers),
    post: withBody('POST'),
    put: withBody('PUT'),
    patch: withBody('PATCH'),
    delete: withBody('DELETE'),
    graphql,
    /** The `data` of an operation that must not fail. */
    async data(query: string, variables?: object) {
      const { data, errors } = await graphql(query, variables);
      if (errors) throw new Error(JSON.stringify(errors));
      return data;
    },
  };
}

export type Client = ReturnType<typeof httpClient>;
