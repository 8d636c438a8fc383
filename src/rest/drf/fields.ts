/** A key on the wire, in the terms of DRF's serializer fields. */
export interface Field {
  type: 'integer' | 'string' | 'boolean' | 'datetime' | 'url' | 'image' | 'strings' | 'nested';
  /** The key under which `core` takes it. A field without one is read-only. */
  source?: string;
  required?: boolean;
  nullable?: boolean;
  writeOnly?: boolean;
  maxLength?: number;
  choices?: readonly string[];
  /** For a nested field: what it holds, and whether it holds a list of them. */
  of?: Serializer;
  many?: boolean;
  /** Tells OpenAPI's readers what the name does not. */
  about?: string;
  /** Replaces parts of what OPTIONS says, where DRF's answer does not follow from the above. */
  metadata?: Record<string, unknown>;
}

export type Fields = Record<string, Field>;

export interface Serializer {
  /** Its name in OpenAPI. */
  name: string;
  fields: Fields;
}

/** An answer with exactly the readable keys of a serializer, so that the two cannot drift. */
export type Shown<Of extends Serializer> = {
  [
    Key in keyof Of['fields'] as Of['fields'][Key] extends { writeOnly: true } ? never : Key
  ]: unknown;
};
