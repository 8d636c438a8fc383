/** The folder in which local storage writes a file before it gets its name. */
export const DRAFTS = '.drafts';

const MAX_KEY_BYTES = 1000;
const MAX_NAME_BYTES = 255;

/** Whether every store can hold a file under this key, and within its own root. */
export function isStorageKey(key: string): boolean {
  const names = key.split('/');
  return (
    Buffer.byteLength(key) <= MAX_KEY_BYTES &&
    !/[\p{Control}\p{Surrogate}\\]/u.test(key) &&
    names[0] !== DRAFTS &&
    names.every((name) => !/^\.{0,2}$/.test(name) && Buffer.byteLength(name) <= MAX_NAME_BYTES)
  );
}

export function checkedKey(key: string): string {
  if (!isStorageKey(key)) throw new Error(`${JSON.stringify(key)} is not a storage key.`);
  return key;
}
