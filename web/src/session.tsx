// Who is logged in. The token itself is in an HttpOnly cookie, out of any script's reach.
import { createContext, type ComponentChildren, type FunctionComponent, type VNode } from 'preact';
import { useLocation } from 'preact-iso/router';
import { useContext, useEffect, useState } from 'preact/hooks';
import { messageOf, request, isLoggedOut } from './api/client.js';
import { ViewerDocument, type AccountFragment } from './api/generated.js';
import { forgetLists } from './api/remembered.js';
import { toast } from './components/toast.js';

interface Session {
  /** Null for a visitor, and undefined until the server has said which. */
  viewer?: AccountFragment | null;
  refresh: () => Promise<void>;
}

export const REGISTRATION_OPEN = document.documentElement.dataset.registration === 'open';

const SessionContext = createContext<Session>({ refresh: async () => {} });

export function useSession(): Session {
  return useContext(SessionContext);
}

async function fetchViewer(): Promise<AccountFragment | null> {
  try {
    return (await request(ViewerDocument, {})).viewer;
  } catch (error) {
    if (isLoggedOut(error)) return null;
    throw error;
  }
}

export function SessionProvider({ children }: { children: ComponentChildren }): VNode {
  const [viewer, setViewer] = useState<AccountFragment | null>();
  const refresh = async (): Promise<void> => setViewer(await fetchViewer());

  useEffect(() => {
    refresh().catch((error: unknown) => {
      setViewer(null);
      toast(messageOf(error));
    });
  }, []);

  // A session can end at any time: by expiry, or from another browser.
  useEffect(() => {
    const forget = (): void => {
      forgetLists();
      setViewer(null);
    };
    addEventListener('loggedout', forget);
    return () => removeEventListener('loggedout', forget);
  }, []);

  return <SessionContext.Provider value={{ viewer, refresh }}>{children}</SessionContext.Provider>;
}

/** The login page's address, with the way back to the current page. */
export function useLoginUrl(): string {
  const { url, path } = useLocation();
  return path === '/login' ? url : `/login?${new URLSearchParams({ next: url })}`;
}

/** Wraps a page that needs an account. A visitor logs in first, and then comes back. */
export function withLogin(Page: FunctionComponent<{ viewer: AccountFragment }>): FunctionComponent {
  return function LoginGate() {
    const { viewer } = useSession();
    const { route } = useLocation();
    const loginUrl = useLoginUrl();
    useEffect(() => {
      if (viewer === null) route(loginUrl, true);
    }, [viewer]);
    return viewer ? <Page viewer={viewer} /> : null;
  };
}
