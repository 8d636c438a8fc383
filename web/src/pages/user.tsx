import type { VNode } from 'preact';
import { request } from '../api/client.js';
import { PostsDocument, UserDocument, type UserQuery } from '../api/generated.js';
import { useQuery } from '../api/use-query.js';
import { Avatar } from '../components/avatar.js';
import { Empty, Pending, useTitle } from '../components/page.js';
import { PhotoGrid } from '../components/photo-grid.js';
import { count, nameOf } from '../format.js';
import { NotFound } from './not-found.js';

/** The handle is a username with `@` before it. */
export function UserPage({ handle }: { handle: string }): VNode {
  const username = handle.slice(1);
  const query = useQuery(UserDocument, { username });
  if (query.data?.user === null) return <NotFound />;

  // The grid does not wait for the heading, so that going back finds it in place.
  return (
    <div class="page wide">
      <header class="person">
        {query.data ? <Heading user={query.data.user} /> : <Pending {...query} />}
      </header>
      <PhotoGrid
        key={username}
        loadPage={async (after) =>
          (await request(PostsDocument, { filter: { author: username }, after })).posts
        }
        empty={<Empty title="No photos yet">What they publish will be here.</Empty>}
      />
    </div>
  );
}

function Heading({ user }: { user: NonNullable<UserQuery['user']> }): VNode {
  useTitle(nameOf(user));
  return (
    <>
      <Avatar person={user} />
      <div>
        <h1 dir="auto">{nameOf(user)}</h1>
        <p class="muted">
          @{user.username} · {count(user.posts.totalCount, 'photo')}
        </p>
        {user.profile?.bio && (
          <p class="prose" dir="auto">
            {user.profile.bio}
          </p>
        )}
      </div>
    </>
  );
}
