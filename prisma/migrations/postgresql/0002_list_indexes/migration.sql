-- Indexes that Prisma's models cannot express. Queries must repeat these conditions word for word.

CREATE INDEX posts_by_time ON posts (published_at, id) WHERE published AND deleted_at IS NULL;
CREATE INDEX posts_by_creation ON posts (created, id) WHERE published AND deleted_at IS NULL;
CREATE INDEX posts_by_likes ON posts (like_count, id) WHERE published AND deleted_at IS NULL;
CREATE INDEX posts_by_comments ON posts (comment_count, id) WHERE published AND deleted_at IS NULL;
CREATE INDEX posts_by_title ON posts (title_key COLLATE "C", id) WHERE published AND deleted_at IS NULL;
CREATE INDEX posts_by_author ON posts (author_id, published_at, id)
  WHERE published AND deleted_at IS NULL;
CREATE INDEX posts_published_late ON posts (created, published_at)
  WHERE published AND deleted_at IS NULL AND published_at > created;
CREATE INDEX posts_drafts ON posts (author_id, created, id)
  WHERE NOT published AND deleted_at IS NULL;
CREATE INDEX posts_bin ON posts (author_id, deleted_at, id) WHERE deleted_at IS NOT NULL;

-- The words arrive folded and split by spaces, so no parser or dictionary may touch them.
CREATE INDEX post_search_index ON post_search
  USING gin (array_to_tsvector(string_to_array(btrim(words), ' ')));

CREATE INDEX tags_by_prefix ON tags ((key COLLATE "C"));
