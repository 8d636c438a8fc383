// The fields that a new post and an edited one share.
import type { VNode } from 'preact';
import type { FullPostFragment, UpdatePostInput } from '../api/generated.js';
import { Field, type Values } from './form.js';

/** Some systems do not count HEIC among `image/*`. */
export const PHOTO_FILES = 'image/*,.heic,.heif';

export function PostFields({ post }: { post?: FullPostFragment }): VNode {
  return (
    <>
      <Field name="title" label="Title" defaultValue={post?.title ?? ''} />
      <Field
        name="description"
        label="Description"
        type="multiline"
        defaultValue={post?.description ?? ''}
      />
      <div class="field-pair">
        <Field
          name="tags"
          label="Tags"
          hint="With commas between them."
          defaultValue={post?.tags.join(', ')}
        />
        <Field
          name="altText"
          label="Alt text"
          hint="For people who cannot see the photo."
          defaultValue={post?.altText ?? ''}
        />
      </div>
    </>
  );
}

export function readPostFields({ text }: Values): Omit<UpdatePostInput, 'id' | 'image'> {
  return {
    title: text('title') || null,
    description: text('description') || null,
    altText: text('altText') || null,
    tags: text('tags')
      .split(',')
      .map((tag) => tag.trim())
      .filter(Boolean),
  };
}
