import type { VNode } from 'preact';
import type { PersonFragment } from '../api/generated.js';

/** A person's picture, or their initial on a colour that follows from their name. */
export function Avatar({ person: { username, profile } }: { person: PersonFragment }): VNode {
  if (profile?.picture) return <img class="avatar" src={profile.picture.url} alt="" />;

  const letters = Array.from(username);
  // The golden angle sets names that are alike far apart on the colour wheel.
  const hue = letters.reduce((sum, letter) => ((sum + letter.charCodeAt(0)) * 137) % 360, 0);
  return (
    <span class="avatar" style={{ '--hue': hue }} aria-hidden="true">
      {letters[0]}
    </span>
  );
}
