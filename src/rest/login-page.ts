// The two small forms of /api-auth/.
import type { RawAnswer } from './drf/view.js';

const HEADERS = {
  'content-type': 'text/html; charset=utf-8',
  'content-security-policy':
    "default-src 'none'; style-src 'unsafe-inline'; form-action 'self'; frame-ancestors 'none'",
};

const STYLE = `:root { color-scheme: light dark; font: 1rem/1.5 system-ui, sans-serif }
main { max-width: 20rem; margin: 10vh auto; padding: 1rem }
label, input, button { display: block; width: 100%; box-sizing: border-box; font: inherit }
input, button { margin: 0.25rem 0 1rem; padding: 0.5rem }
[role=alert] { border-left: 4px solid crimson; padding-left: 0.75rem }`;

function escape(text: string): string {
  return text.replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

export interface FormState {
  csrfToken: string;
  next: string;
}

function page(title: string, fields: string, { csrfToken, next }: FormState): RawAnswer {
  const content = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${STYLE}</style>
<main>
<h1>${title}</h1>
<form method="post">
<input type="hidden" name="csrfmiddlewaretoken" value="${escape(csrfToken)}">
<input type="hidden" name="next" value="${escape(next)}">
${fields}
<button>${title}</button>
</form>
</main>
</html>`;
  return { headers: HEADERS, content };
}

export function loginPage(state: FormState, username = '', errors: string[] = []): RawAnswer {
  const fields = `${errors.map((error) => `<p role="alert">${escape(error)}</p>`).join('')}
<label>Username <input name="username" value="${escape(username)}" autocomplete="username" autocapitalize="none" required autofocus></label>
<label>Password <input name="password" type="password" autocomplete="current-password" required></label>
<label>Two-factor code, if you use one <input name="code" autocomplete="one-time-code"></label>`;
  return page('Log in', fields, state);
}

export function logoutPage(state: FormState): RawAnswer {
  return page('Log out', '', state);
}
