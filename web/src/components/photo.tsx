import type { ComponentChildren, VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { thumbHashToDataURL } from 'thumbhash';
import type { TileFragment } from '../api/generated.js';

interface Props {
  post: TileFragment;
  /** How wide the photo is drawn, as in the `sizes` attribute. */
  sizes: string;
  children?: ComponentChildren;
}

function placeholderUrl(thumbhash: string): string {
  return thumbHashToDataURL(Uint8Array.from(atob(thumbhash), (byte) => byte.charCodeAt(0)));
}

/** A post's photo, fading in over its ThumbHash. Its box has its final size from the start. */
export function Photo({ post, sizes, children }: Props): VNode {
  const { thumbnail, detail, thumbhash, altText } = post;
  const placeholder = useMemo(() => placeholderUrl(thumbhash), [thumbhash]);
  const [loaded, setLoaded] = useState(false);
  return (
    <div class="photo" data-loaded={loaded} style={{ '--placeholder': `url(${placeholder})` }}>
      <img
        loading="lazy"
        sizes={sizes}
        srcset={`${thumbnail.url} ${thumbnail.width}w, ${detail.url} ${detail.width}w`}
        src={detail.url}
        alt={altText ?? ''}
        onLoad={() => setLoaded(true)}
      />
      {children}
    </div>
  );
}
