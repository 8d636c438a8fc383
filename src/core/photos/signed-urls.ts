import type { Platform } from '../../platform/platform.js';

const PURPOSE = 'media';

export function signedQuery({ config, secrets }: Platform, key: string): string {
  const expires = Math.ceil(Date.now() / 1000) + config.signedUrlSeconds;
  return `expires=${expires}&signature=${secrets.sign(PURPOSE, `${expires} ${key}`)}`;
}

export function isSigned({ secrets }: Platform, key: string, query: URLSearchParams): boolean {
  const expires = Number(query.get('expires'));
  return (
    expires * 1000 > Date.now() &&
    secrets.verify(PURPOSE, `${expires} ${key}`, query.get('signature') ?? '')
  );
}
