import type { VNode } from 'preact';
import { LocationProvider, Route, Router } from 'preact-iso/router';
import { Header } from './components/header.js';
import { Toasts } from './components/toast.js';
import { AccountPage } from './pages/account/account.js';
import { BinPage } from './pages/bin.js';
import { DraftsPage } from './pages/drafts.js';
import { FeedPage } from './pages/feed.js';
import { LoginPage } from './pages/login.js';
import {
  EmailConfirmedPage,
  ForgotPasswordPage,
  ResendConfirmationPage,
  ResetPasswordPage,
} from './pages/mail-links.js';
import { NotFound } from './pages/not-found.js';
import { EditPostPage } from './pages/post/edit-post.js';
import { PostPage } from './pages/post/post.js';
import { SignupPage } from './pages/signup.js';
import { UploadPage } from './pages/upload/upload.js';
import { UserPage } from './pages/user.js';
import { SessionProvider, withLogin } from './session.js';

/** Links to the rest of the server load as ordinary pages. */
const GALLERY_LINKS = /^\/(?!api\/|graphql)/;

// The server answers each of these paths with this app: see PAGES in src/http/gallery.ts.
const routes = [
  <Route path="/" component={FeedPage} />,
  <Route path="/posts/:id" component={PostPage} />,
  <Route path="/posts/:id/edit" component={withLogin(EditPostPage)} />,
  <Route path="/upload" component={withLogin(UploadPage)} />,
  <Route path="/drafts" component={withLogin(DraftsPage)} />,
  <Route path="/bin" component={withLogin(BinPage)} />,
  <Route path="/account" component={withLogin(AccountPage)} />,
  <Route path="/login" component={LoginPage} />,
  <Route path="/signup" component={SignupPage} />,
  <Route path="/forgot-password" component={ForgotPasswordPage} />,
  <Route path="/reset-password" component={ResetPasswordPage} />,
  <Route path="/email-confirmed" component={EmailConfirmedPage} />,
  <Route path="/resend-confirmation" component={ResendConfirmationPage} />,
  <Route path="/:handle" component={UserPage} />,
  <Route default component={NotFound} />,
];

/** Keyboards and screen readers start each new page at its content. */
function focusContent(): void {
  document.querySelector('main')?.focus({ preventScroll: true });
}

export function App(): VNode {
  return (
    <LocationProvider scope={GALLERY_LINKS}>
      <SessionProvider>
        <button class="button skip" onClick={focusContent}>
          Skip to content
        </button>
        <Header />
        <main tabIndex={-1}>
          <Router onRouteChange={focusContent}>{routes}</Router>
        </main>
        <footer class="site-footer">
          <span>Shoebox</span>
          <a href="/graphql">GraphQL</a>
          <a href="/api/docs/">REST</a>
        </footer>
        <Toasts />
      </SessionProvider>
    </LocationProvider>
  );
}
