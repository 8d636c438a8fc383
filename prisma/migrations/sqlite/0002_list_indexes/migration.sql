-- Indexes that Prisma's models cannot express. Queries must repeat these conditions word for word.
-- The id ends every index by itself. Were it named, SQLite would not seek by (key, id).

CREATE INDEX posts_by_time ON posts (published_at) WHERE published AND deleted_at IS NULL;
CREATE INDEX posts_by_creation ON posts (created) WHERE published AND deleted_at IS NULL;
CREATE INDEX posts_by_likes ON posts (like_count) WHERE published AND deleted_at IS NULL;
CREATE INDEX posts_by_comments ON posts (comment_count) WHERE published AND deleted_at IS NULL;
CREATE INDEX posts_by_title ON posts (title_key) WHERE published AND deleted_at IS NULL;
CREATE INDEX posts_by_author ON posts (author_id, published_at)
  WHERE published AND deleted_at IS NULL;
CREATE INDEX posts_published_late ON posts (created, published_at)
  WHERE published AND deleted_at IS NULL AND published_at > created;
CREATE INDEX posts_drafts ON posts (author_id, created)
  WHERE NOT published AND deleted_at IS NULL;
CREATE INDEX posts_bin ON posts (author_id, deleted_at) WHERE deleted_at IS NOT NULL;

-- The words arrive folded and split by spaces, which is all that the ascii tokenizer looks for.
CREATE VIRTUAL TABLE post_search_index USING fts5 (
  words, content = 'post_search', content_rowid = 'post_id', tokenize = 'ascii', detail = 'none',
  columnsize = 0
);
CREATE TRIGGER post_search_added AFTER INSERT ON post_search BEGIN
  INSERT INTO post_search_index (rowid, words) VALUES (new.post_id, new.words);
END;
CREATE TRIGGER post_search_removed AFTER DELETE ON post_search BEGIN
  INSERT INTO post_search_index (post_search_index, rowid, words)
  VALUES ('delete', old.post_id, old.words);
END;
CREATE TRIGGER post_search_changed AFTER UPDATE ON post_search BEGIN
  INSERT INTO post_search_index (post_search_index, rowid, words)
  VALUES ('delete', old.post_id, old.words);
  INSERT INTO post_search_index (rowid, words) VALUES (new.post_id, new.words);
END;
