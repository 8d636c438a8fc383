const EXAMPLES = `# Welcome to Shoebox. Press the play button, and pick an operation.
#
# To write, run Register and LogIn, then put the token under "Headers" below:
#   { "Authorization": "Bearer PASTE_IT_HERE" }

query Feed($after: String) {
  posts(first: 5, after: $after) {
    nodes {
      databaseId
      description
      thumbnail { url width height }
      author { username }
      comments(first: 3) { nodes { text author { username } } }
    }
    pageInfo { hasNextPage endCursor }
  }
}

mutation Register {
  register(input: { username: "john", password: "foobar123" }) {
    user { username }
    userErrors { field code message }
  }
}

mutation LogIn {
  login(input: { username: "john", password: "foobar123" }) {
    token
    userErrors { field code message }
  }
}

query WhoAmI {
  viewer { user { username } email }
}

mutation Comment {
  addComment(input: { postId: "1", text: "Lovely light." }) {
    comment { id text }
    userErrors { field code message }
  }
}

subscription NewPosts {
  postPublished { description thumbnail { url } }
}
`;

/** One page that holds all its scripts. It is 9 MB, so it is loaded only when someone asks. */
export async function graphiqlPage(): Promise<string> {
  const { renderGraphiQL } = await import('@graphql-yoga/render-graphiql');
  return renderGraphiQL({
    title: 'Shoebox GraphiQL',
    defaultQuery: EXAMPLES,
    // The gallery's cookie would make every mutation here need a CSRF token.
    credentials: 'omit',
  });
}
