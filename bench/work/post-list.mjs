import { PAGE, USUAL } from '../sizes.mjs';
import { scatter } from './in-turn.mjs';

/** Numbered pages cost more the deeper they lie, and people read the first ones. */
const PAGES = 50;

export const DRF_FIELDS =
  'id,image,thumbnail,detail,description,author,created,modified,comment_count,comments';

const isWhole = (post) =>
  post.thumbnail.endsWith('_thumbnail.jpg') &&
  post.author.username.startsWith('user') &&
  post.comments.length === post.comment_count;

export function listing(moreQuery = '') {
  const nextPage = scatter(PAGES);
  return () => {
    const page = nextPage();
    const newest = USUAL.posts - page * PAGE;
    return {
      path: `/api/posts/?page=${page + 1}${moreQuery}`,
      isRight: ({ count, results }) =>
        count === USUAL.posts &&
        results.length === PAGE &&
        results.every((post, index) => post.id === newest - index && isWhole(post)),
    };
  };
}
